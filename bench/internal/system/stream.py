import os
import sys
from xml.etree.ElementTree import iterparse

events = iterparse(sys.argv[1], ("start", "end"))
_, top = next(events)
characters = 0
for event, element in events:
    if event == "end" and element.tag == "p":
        characters += len("".join(element.itertext()))
        top.clear()
print(characters, flush=True)
os.system("grep VmHWM /proc/$PPID/status")
