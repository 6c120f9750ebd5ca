"""Plan, evaluate and reduce. It knows no mechanics."""
