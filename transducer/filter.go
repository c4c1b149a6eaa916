package transducer

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

const (
	outputBufferSize = 64 << 10
	// Running text repeats its words, so answers are kept until they fill this much.
	answerCacheSize = 8 << 20
	cacheOverhead   = 64 // bytes for each answer
)

// A Filter answers queries in text, as the lexicon command does. For a word it
// writes a line of word, lemma and tags for each reading; for an analysis, a
// line of analysis and form; for a miss, the query and "?". Tabs divide the columns.
type Filter struct {
	Lexicon *Lexicon
	// Generate takes the queries as analyses.
	Generate bool
	// Distance, if it is not 0, finds the forms within that many [Typos].
	Distance float64
	// Long adds the columns form, distance and weight to a word's readings, and
	// weight to an analysis's forms.
	Long bool
	// JSON writes one object on one line for each query.
	JSON bool
}

// Check returns an error if the filter's settings are out of range.
func (f Filter) Check() error { return checkDistance(f.Distance) }

// Answer writes the answers to some queries.
func (f Filter) Answer(w io.Writer, queries ...string) error {
	return f.Run(w, strings.NewReader(strings.Join(queries, "\n")+"\n"), "argument")
}

// Run answers each line of r, which it calls name in errors. It writes all that
// it owes before it waits for more. A query that fails is answered as a miss,
// and Run goes on and returns the first such error at the end.
func (f Filter) Run(w io.Writer, r io.Reader, name string) (err error) {
	if err := f.Check(); err != nil {
		return err
	}
	defer f.Lexicon.guard(&err, trapFaults())
	in, out := textfile.NewReader(r, name), bufio.NewWriterSize(w, outputBufferSize)
	a := answerer{Filter: f, cache: map[string]string{}}
	var failure error
	failures := 0
	for in.Scan() {
		answer, ok := a.cache[string(in.Bytes())]
		if !ok {
			if answer, err = a.answer(in.Bytes()); err != nil {
				if failures++; failures == 1 {
					failure = in.Errorf("%w", err)
				}
			}
		}
		if _, err = out.WriteString(answer); err == nil && !in.Ready() {
			err = out.Flush()
		}
		if err != nil {
			return err
		}
	}
	if failures > 1 {
		failure = fmt.Errorf("%w (and %d more queries failed)", failure, failures-1)
	}
	return errors.Join(failure, in.Err(), out.Flush())
}

// An answerer holds a filter's scratch space.
type answerer struct {
	Filter
	readings []Reading
	text     []byte
	cache    map[string]string
	cached   int // bytes
}

func (a *answerer) answer(line []byte) (string, error) {
	query := bytes.TrimSpace(line)
	if !a.Generate {
		query, _, _ = bytes.Cut(query, []byte("\t"))
	}
	a.text = append(a.text[:0], line...)
	err := a.respond(string(bytes.TrimSpace(query)))
	both := string(a.text)
	if err == nil {
		if a.cached += len(both) + cacheOverhead; a.cached > answerCacheSize {
			clear(a.cache)
			a.cached = len(both)
		}
		a.cache[both[:len(line)]] = both[len(line):]
	}
	return both[len(line):], err
}

// respond appends the answer to a.text.
func (a *answerer) respond(query string) (err error) {
	a.readings = a.readings[:0]
	switch {
	case query == "":
	case a.Generate:
		a.readings, err = a.Lexicon.generate(a.readings, query)
	case a.Distance > 0:
		a.readings, err = a.Lexicon.near(a.readings, query, a.Distance, Typos)
	default:
		a.readings, err = a.Lexicon.lookup(a.readings, query)
	}
	switch {
	case a.JSON:
		return errors.Join(err, a.appendJSON(query, err))
	case query == "":
		a.text = append(a.text, '\n') // blank lines often mark the ends of sentences
	case len(a.readings) == 0:
		a.text = appendRow(a.text, strings.ReplaceAll(query, "\t", ""), "?")
	default:
		a.appendReadings(query)
	}
	return err
}

func (a *answerer) appendReadings(query string) {
	if !a.Generate && !a.Long && (a.Distance > 0 || a.Lexicon.foldCase) {
		a.readings = distinct(a.readings, func(r Reading) [2]string { return [2]string{r.Lemma, r.Tags} })
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	for _, r := range a.readings {
		analysis := query
		if a.Generate && strings.ContainsAny(query, "\t*") {
			analysis = r.Lemma + r.Tags
		}
		switch {
		case a.Generate && a.Long:
			a.text = appendRow(a.text, analysis, r.Form, number(r.Weight))
		case a.Generate:
			a.text = appendRow(a.text, analysis, r.Form)
		case a.Long:
			a.text = appendRow(a.text, query, r.Lemma, r.Tags, r.Form, number(r.Distance), number(r.Weight))
		default:
			a.text = appendRow(a.text, query, r.Lemma, r.Tags)
		}
	}
}

func appendRow(text []byte, fields ...string) []byte {
	for _, field := range fields {
		text = append(append(text, field...), '\t')
	}
	text[len(text)-1] = '\n'
	return text
}

type jsonReading struct {
	Form     string  `json:"form"`
	Lemma    string  `json:"lemma"`
	Tags     string  `json:"tags"`
	Weight   float64 `json:"weight"`
	Distance float64 `json:"distance"`
}

func (a *answerer) appendJSON(query string, failure error) error {
	answer := struct {
		Query    string        `json:"query"`
		Readings []jsonReading `json:"readings"`
		Error    string        `json:"error,omitempty"`
	}{Query: query, Readings: make([]jsonReading, len(a.readings))}
	for i, r := range a.readings {
		answer.Readings[i] = jsonReading(r)
	}
	if failure != nil {
		answer.Error = failure.Error()
	}
	text := bytes.NewBuffer(a.text)
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(answer)
	a.text = text.Bytes()
	return err
}
