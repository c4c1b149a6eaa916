package draw

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/corpora"
)

// A cell of the margin is the set of directions in which lines leave it.
type cell uint8

const (
	up cell = 1 << iota
	down
	left
	right
)

var boxes = []rune(" │││─╯╮┤─╰╭├─┴┬┼")

// margin draws the tree beside the words. Each head has a vertical bar that
// reaches all its dependents, in the first free column right of its own head's.
func margin(s *corpora.Sentence) ([][]cell, error) {
	children := make([][]int, len(s.Words)+1) // by the head's index plus one
	for i := range s.Words {
		children[head(s, i)+1] = append(children[head(s, i)+1], i)
	}
	rows := make([][]cell, len(s.Words))
	widen := func(row, width int) {
		rows[row] = append(rows[row], make([]cell, max(0, width-len(rows[row])))...)
	}
	columns, width := make([]int, len(s.Words)), 0
	queue := slices.Clone(children[0])
	for next := 0; next < len(queue); next++ {
		word := queue[next]
		below := children[word+1]
		if queue = append(queue, below...); below == nil {
			continue
		}
		first, last, column := min(word, below[0]), max(word, below[len(below)-1]), 1
		if h := head(s, word); h >= 0 {
			column = columns[h] + 2
		}
		for slices.ContainsFunc(rows[first:last+1], func(row []cell) bool { return column < len(row) && row[column] != 0 }) {
			column += 2
		}
		columns[word], width = column, max(width, column+2)
		for row := first; row < last; row++ {
			widen(row, column+1)
			widen(row+1, column+1)
			rows[row][column] |= down
			rows[row+1][column] |= up
		}
	}
	if len(queue) < len(s.Words) {
		return nil, fmt.Errorf("%s: the heads form a cycle, which only SVG and HTML can show", s.Place())
	}
	for word := range rows {
		widen(word, width)
		from := 0
		if h := head(s, word); h >= 0 {
			from = columns[h]
			rows[word][from] |= right
			from++
		}
		for column := from; column < width; column++ {
			// A line passes behind the bars that it has nothing to do with.
			if rows[word][column] == 0 || column == columns[word] {
				rows[word][column] |= left | right
			}
		}
	}
	return rows, nil
}

func writeText(out *bytes.Buffer, s *corpora.Sentence) error {
	rows, err := margin(s)
	if err != nil {
		return err
	}
	// Forms come after all that is aligned, since a terminal may turn
	// right-to-left text round together with the digits that follow it.
	table := make([][]string, len(s.Words))
	for i, w := range s.Words {
		table[i] = []string{printable(w.Deprel), printable(w.UPOS), printable(w.Form)}
	}
	labels := make([]string, len(s.Words))
	for _, span := range s.Spans {
		for i := span.From; i < span.To; i++ {
			labels[i] += " [" + printable(span.Label) + "]"
		}
	}
	var widths [3]int
	for _, row := range table {
		for i, text := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(text))
		}
	}

	fmt.Fprintf(out, "%s: %s\n", printable(title(s)), printable(s.Text))
	for i, row := range table {
		var line strings.Builder
		fmt.Fprintf(&line, "%*d ", len(strconv.Itoa(len(table))), i+1)
		for _, c := range rows[i] {
			line.WriteRune(boxes[c])
		}
		for column, text := range row {
			line.WriteString(" " + text + strings.Repeat(" ", widths[column]-uniseg.StringWidth(text)+1))
		}
		out.WriteString(strings.TrimRight(line.String()+labels[i], " ") + "\n")
	}
	for _, relation := range relations(s) {
		out.WriteString(printable(relation) + "\n")
	}
	out.WriteByte('\n')
	return nil
}
