// Package absent names what the language defines but Athanor does not have, so
// that a script that asks for it is not taken for misspelt.
package absent

const (
	windows = "the window toolkit is not available in this version of Athanor"
	sound   = "sound is not available in this version of Athanor"
)

// Library explains why there is no library of that bare name, or returns "".
func Library(name string) string {
	switch name {
	case "fltk", "ltk", "gui":
		return windows
	case "sound":
		return sound
	}
	return ""
}

// Type explains why there is no type of that name, or returns "".
func Type(name string) string {
	switch name {
	case "bitmap", "box", "browser", "button", "editor", "filebrowser", "image", "scroll", "slider", "wchoice", "wcounter",
		"wgroup", "window", "wininput", "winput", "woutput", "wprogress", "wtable", "wtabs", "wtree", "wtreeitem":
		return windows
	case "sound":
		return sound
	}
	return ""
}
