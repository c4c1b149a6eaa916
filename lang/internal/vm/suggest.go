package vm

import (
	"fmt"
	"strings"
)

// Suggest returns `; did you mean "…"?` with the nearest of names, or "".
func Suggest(wrong string, names []string) string {
	best, limit := "", min(len(wrong)/3, 2)+1
	if len(wrong) > 64 {
		return ""
	}
	for _, name := range names {
		if name == ForeignNames[wrong] && name != "" {
			best = name
			break
		}
		d := editDistance(strings.ToLower(wrong), strings.ToLower(name))
		if name != wrong && (d < limit || d == limit && best != "" && name < best) {
			best, limit = name, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// ForeignNames gives our methods for what other languages call otherwise.
var ForeignNames = map[string]string{
	"len": "size", "length": "size", "append": "push", "extend": "merge", "strip": "trim", "str": "string", "sorted": "sort",
	"lstrip": "trimleft", "rstrip": "trimright", "ljust": "padright", "rjust": "padleft", "most_common": "top", "has_key": "test",
	"add": "push", "push": "add",
}

// editDistance counts a swap of neighbours as one edit.
func editDistance(a, b string) int {
	rows := make([][]int, len(a)+1)
	for i := range rows {
		rows[i] = make([]int, len(b)+1)
		for j := range rows[i] {
			if i == 0 || j == 0 {
				rows[i][j] = i + j
				continue
			}
			d := rows[i-1][j-1]
			if a[i-1] != b[j-1] {
				d = 1 + min(d, rows[i-1][j], rows[i][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d = min(d, rows[i-2][j-2]+1)
			}
			rows[i][j] = d
		}
	}
	return rows[len(a)][len(b)]
}
