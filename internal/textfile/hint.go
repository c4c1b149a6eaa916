package textfile

import "strings"

// TabHint ends the message about a line that lacks a tab, if the line looks like
// one that a spreadsheet saved as CSV. Otherwise it is empty.
func TabHint(line string) string {
	if strings.Contains(line, "\t") || !strings.ContainsAny(line, ",;") {
		return ""
	}
	return "; the file must be tab-separated, since commas and semicolons do not part columns"
}
