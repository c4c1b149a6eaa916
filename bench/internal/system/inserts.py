import os
import sqlite3
import sys

db = sqlite3.connect("words.db")
db.execute(
    "create table words (form TEXT PRIMARY KEY, count INTEGER, share REAL)"
)
with db:
    for i in range(int(sys.argv[1])):
        row = (f"word{i}", i, i / 7)
        db.execute("insert into words values (?, ?, ?)", row)
print(db.execute("select sum(count) from words").fetchone()[0], flush=True)
os.system("grep VmHWM /proc/$PPID/status")
