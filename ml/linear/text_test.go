package linear

import (
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
)

var topics = []Text{
	{"food", "Warm bread and soup"}, {"food", "The soup needs salt"}, {"food", "米饭很好吃"},
	{"bad weather", "Clouds bring rain"}, {"bad weather", "Rain, then hail"}, {"bad weather", "明天下雨"},
	{"w=9:45", "The tram is late"}, {"w=9:45", `A timetable for a\b`}, {"w=9:45", "Café closes early"},
}

func TestTerms(t *testing.T) {
	var got []string
	for term := range terms("Öl's\u200b 雨") {
		got = append(got, string(term))
	}
	if want := "wöl|p öl|c öl |w'|pöl '|ws|p' s|w雨|ps 雨"; strings.Join(got, "|") != want {
		t.Errorf("got %s, want %s", strings.Join(got, "|"), want)
	}
}

func TestTextClassifierSurvivesItsFile(t *testing.T) {
	name := writeFile(t, "")
	for _, flags := range []string{"s 7 c 30 B 1", "s 0 M 1", "s 4"} {
		trained := must(TrainText(t.Context(), topics, optionsOf(flags)))
		must(0, trained.Save(name))
		loaded := must(LoadText(name))
		var readers sync.WaitGroup
		for text, want := range map[string]string{"SOUP": "food", "raining": "bad weather", "下雨了": "bad weather", "cafe\u0301": "w=9:45"} {
			readers.Go(func() {
				label, probabilities := loaded.Classify(text)
				if _, before := trained.Classify(text); label != want || !slices.Equal(probabilities, before) {
					t.Errorf("%s: %s is %s %v, want %s %v", flags, text, label, probabilities, want, before)
				}
			})
		}
		readers.Wait()
	}
	_, err := Load(name)
	wantError(t, err, "this is a text classifier")
	file := must(os.ReadFile(name))
	_, err = LoadText(writeFile(t, string(file[:len(file)-9])))
	wantError(t, err, "truncated")
}

func TestTextsFromASpreadsheet(t *testing.T) {
	texts := must(ReadTexts(writeFile(t, "label\ttext\n\"a\"\t\"say \"\"hi\"\"\"\t\na \t\"x\" or \"y\"\n")))
	if want := []Text{{"label", "text"}, {"a", `say "hi"`}, {"a", `"x" or "y"`}}; !slices.Equal(texts, want) {
		t.Errorf("got %q, want %q", texts, want)
	}
	o, warning := TextOptions(), ""
	o.Warn = func(message string) { warning = message }
	if must(TrainText(t.Context(), texts, o)); !strings.Contains(warning, `only one text, such as "label"`) {
		t.Errorf("the warning is %q", warning)
	}
	_, err := ReadTexts(writeFile(t, "1\ta\tb\n"))
	wantError(t, err, "f:1: the line has more than two columns")
}

func TestBadTexts(t *testing.T) {
	_, err := ReadTexts(writeFile(t, "a\tb\n\nno tab\n"))
	wantError(t, err, "f:3: a line needs a label, a tab and a text")
	_, err = TrainText(t.Context(), topics[:2], TextOptions())
	wantError(t, err, "at least two labels")
	_, err = TrainText(t.Context(), []Text{{"a", "x"}, {"b\nc", "y"}}, TextOptions())
	wantError(t, err, "text 2: the label")
	_, err = TrainText(t.Context(), topics, optionsOf("s 11"))
	wantError(t, err, "solvers 0-7")
}
