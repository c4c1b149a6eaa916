package pipeline

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

// These tests take awkward text through the reader, the built-in model and the writer.

func englishPipeline(t *testing.T, stages int) *Pipeline {
	t.Helper()
	model, err := English()
	if err != nil {
		t.Fatal(err)
	}
	return chain(t, model.Stages()[:stages]...)
}

const (
	tokensOnly = 1
	everything = 2
)

// throughCoNLLU annotates text and reads the output back, having checked that it rebuilds the text.
func throughCoNLLU(t *testing.T, stages int, format corpora.Format, text string) (sentences []*corpora.Sentence, warnings []string) {
	t.Helper()
	var output, rebuilt strings.Builder
	out, _ := corpora.NewWriter(&output, corpora.CoNLLU)
	options := Options{Warn: func(message string) { warnings = append(warnings, message) }}
	err := englishPipeline(t, stages).Run(t.Context(), corpora.NewReader(strings.NewReader(text), "in", format), out, options)
	if err == nil {
		sentences, err = corpora.ReadAll(corpora.NewReader(strings.NewReader(output.String()), "out", corpora.CoNLLU))
	}
	if err != nil {
		t.Fatalf("%.60q: %v", text, err)
	}
	for _, s := range sentences {
		rebuilt.WriteString(s.Before + s.Text + s.After)
		if err := s.CheckTree(); err != nil && stages == everything {
			t.Errorf("%.60q: %v", s.Text, err)
		}
	}
	if rebuilt.String() != text {
		t.Errorf("%.60q was rebuilt as %.60q", text, rebuilt.String())
	}
	return sentences, warnings
}

// outline puts a space between words, and a bar between sentences.
func outline(sentences []*corpora.Sentence) string {
	var forms []string
	for _, s := range sentences {
		for _, w := range s.Words {
			forms = append(forms, w.Form)
		}
		forms = append(forms, "|")
	}
	return strings.TrimSuffix(strings.Join(forms, " "), " |")
}

func TestAwkwardTextIsDividedRightly(t *testing.T) {
	for _, c := range []struct {
		format     corpora.Format
		text, want string
	}{
		{corpora.Text, "ŋŋŋŋ ripe plums", "ŋŋŋŋ ripe plums"},
		{corpora.Text, "Prof. Oduya wrote 'Lima is dry'. We left.", "Prof. Oduya wrote ' Lima is dry ' . | We left ."},
		{corpora.Text, "\n  We didn't\r\nstay\u00A0long.\t It\rrained.\r\n\r\n\r\n", "We did n't stay long . | It rained ."},
		{corpora.Text, "# _ | \\s", "# _ | \\s"},
		{corpora.Lines, "Yes. No. Maybe.\n\nso it\ngoes", "Yes . No . Maybe . | so it | goes"},
	} {
		if sentences, _ := throughCoNLLU(t, everything, c.format, c.text); outline(sentences) != c.want {
			t.Errorf("%q: got %q", c.text, outline(sentences))
		}
	}
}

func TestOffsetsIndexTheUntouchedInput(t *testing.T) {
	for text, want := range map[string][]string{
		"  Wir sind im Harz.":        {"Harz 14-18"},
		"Oh.\r\n\r\n  Zoë can't go.": {"Zoë 9-13", "ca 14-19", "n't 14-19", "go 20-22"},
	} {
		sentences, err := englishPipeline(t, everything).Apply(t.Context(), text)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, s := range sentences {
			for _, w := range s.Words {
				got = append(got, fmt.Sprintf("%s %d-%d", w.Form, s.Offset+w.Start, s.Offset+w.End))
			}
		}
		for _, word := range want {
			if !slices.Contains(got, word) {
				t.Errorf("%q: %q is not among %q", text, word, got)
			}
		}
	}
}

// A pattern that backtracked would take hours on these.
func TestEndlessTokens(t *testing.T) {
	for _, text := range []string{strings.Repeat("7.b.", 50_000), "http://q.example/" + strings.Repeat("♣", 50_000)} {
		throughCoNLLU(t, tokensOnly, corpora.Text, text)
		throughCoNLLU(t, tokensOnly, corpora.Lines, text)
		throughCoNLLU(t, everything, corpora.Text, text[:2000])
	}
}

func TestTableAmongShortLines(t *testing.T) {
	for stages, rows := range map[int]int{tokensOnly: 100_000, everything: 3000} {
		text := "Before.\n" + strings.Repeat("3.5 kg ", rows) + "\nAfter.\n"
		for _, format := range []corpora.Format{corpora.Lines, corpora.Text} {
			sentences, warnings := throughCoNLLU(t, stages, format, text)
			if got := outline(sentences); strings.Count(got, "3.5 ") != rows || !strings.HasSuffix(got, "After .") {
				t.Errorf("%d rows as %s: got %.60q", rows, format, got)
			}
			if len(warnings) == 0 || !strings.HasPrefix(warnings[0], "in:") {
				t.Errorf("%d rows as %s: the warnings are %q", rows, format, warnings)
			}
		}
	}
}

func TestNewWordsAreNotKept(t *testing.T) {
	p, next := englishPipeline(t, everything), 0
	heapAfter := func(lines int) int {
		var text strings.Builder
		for range lines {
			next++
			fmt.Fprintf(&text, "ticket k%d\n", next)
		}
		out, _ := corpora.NewWriter(io.Discard, corpora.CoNLLU)
		if err := p.Run(t.Context(), corpora.NewReader(strings.NewReader(text.String()), "in", corpora.Lines), out, Options{Workers: 1}); err != nil {
			t.Fatal(err)
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	const lines = 20_000
	before := heapAfter(lines)
	if growth := heapAfter(lines) - before; growth > 16*lines { // less than a string header for each
		t.Errorf("%d new words left %d bytes behind", lines, growth)
	}
	runtime.KeepAlive(p)
}
