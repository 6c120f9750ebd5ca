"""The viewer: a page on this machine in which to explore a cube.

What is on screen is a `[[chart]]` table, which the page holds and the controls edit (editing, controls). `sweep.charts`
slices, thins and draws it as for print, and its marks are handed to Plotly (drawing, traces). So the server keeps no
session: `viewer` answers each request from the cube alone, and `server` carries the answers.
"""
