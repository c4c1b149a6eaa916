package transducer

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// Describe returns a few lines, meant for people, about what the lexicon holds.
func (l *Lexicon) Describe() (_ string, err error) {
	defer l.guard(&err, trapFaults())
	list, err := l.oneList()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	row := func(name string, value any) { fmt.Fprintf(&text, "%-10s %v\n", name, value) }
	if list.Len() > 0 || len(l.nets) == 0 {
		forms, lemmas, tags := list.Counts()
		row("readings", list.Len())
		row("forms", forms)
		row("lemmas", lemmas)
		row("tag sets", tags)
	}
	size := len(list.Bytes())
	for _, net := range l.nets {
		row("automaton", fmt.Sprintf("%v, %d states, %d arcs", net.Dialect(), net.States(), net.Arcs()))
		size += len(net.Bytes())
	}
	if l.foldCase {
		row("case", "ignored")
	} else {
		row("case", "significant")
	}
	if l.latin != 0 {
		row("encoding", fmt.Sprintf("UTF-8, or else ISO 8859-%d", l.latin))
	}
	row("size", fmt.Sprintf("%.1f kB", float64(size)/1000))
	return text.String(), nil
}

// Dump writes the lexicon as text: a line of form, lemma and tags for each
// listed reading, and then each automaton as AT&T text, with "--" between parts.
func (l *Lexicon) Dump(w io.Writer) (err error) {
	defer l.guard(&err, trapFaults())
	list, err := l.oneList()
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, outputBufferSize)
	for e := range list.All {
		if _, err := out.Write(appendRow(out.AvailableBuffer(), e.Form, e.Lemma, e.Tags)); err != nil {
			return err
		}
	}
	for i, net := range l.nets {
		if i > 0 || list.Len() > 0 {
			if _, err := out.WriteString("--\n"); err != nil {
				return err
			}
		}
		if err := net.WriteATT(out); err != nil {
			return err
		}
	}
	return out.Flush()
}
