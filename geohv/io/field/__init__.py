"""What a crew brings back, as a station table.

`sessions` sorts a folder's files into measurements, and `sheets` reads the logs and waypoints among
them. The `matcher` pairs the two by `labels` and by `timing`; `cutting` gives each row of a log its
part of the files. `folder` and `table` are the two ways in. Only headers are read.
"""
