package segment

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// In these tests a space or "|" ends a token, as a space or as nothing; "_" is a
// space inside a token; and token=a+b is a multiword token.
func sentenceOf(line string) *corpora.Sentence {
	s := new(corpora.Sentence)
	for chunk := range strings.FieldsSeq(line) {
		tokens := strings.Split(chunk, "|")
		for i, token := range tokens {
			misc := ""
			if i+1 < len(tokens) {
				misc = "SpaceAfter=No"
			}
			form, parts, several := strings.Cut(strings.ReplaceAll(token, "_", " "), "=")
			if several {
				from := len(s.Words)
				for part := range strings.SplitSeq(parts, "+") {
					s.Words = append(s.Words, corpora.Word{Form: part})
				}
				s.Multiwords = append(s.Multiwords, corpora.Multiword{From: from, To: len(s.Words), Form: form, Misc: misc})
			} else if form != "" {
				s.Words = append(s.Words, corpora.Word{Form: form, Misc: misc})
			}
		}
	}
	return s
}

func trained(t *testing.T, lines ...string) *Worker {
	var sentences []*corpora.Sentence
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		sentences = append(sentences, sentenceOf(lines[r.IntN(len(lines))]))
	}
	var file wire.Writer
	Train(sentences, r).Write(&file)
	reader := wire.NewReader(file.Data)
	m := Read(reader)
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	return m.NewWorker()
}

func wantCut(t *testing.T, w *Worker, text string, want ...string) {
	t.Helper()
	var got []string
	w.Passage(text, 500, func(s Sentence) {
		var forms []string
		for _, word := range s.Words {
			forms = append(forms, word.Form)
		}
		got = append(got, strings.Join(forms, "|"))
	})
	if !slices.Equal(got, want) {
		t.Errorf("%q:\n got %q\nwant %q", text, got, want)
	}
}

func TestLearnsAbbreviationsAndClitics(t *testing.T) {
	w := trained(t, "Dr. Lee came|.", "The cat's=cat+'s bowl broke|.", "We met Dr. Wu|, a vet|.", "Ann's=Ann+'s dog ran|!")
	wantCut(t, w, "We met Dr. Kay. The Owl’s bowl broke!", "We|met|Dr.|Kay|.", "The|Owl|’s|bowl|broke|!")
}

func TestSignsThatTrainingLackedClingToTheFullStop(t *testing.T) {
	w := trained(t, "Rain fell|.", "It was cold|.")
	wantCut(t, w, `(Rain fell.) It was "cold."`, "(|Rain|fell|.|)", `It|was|"|cold|.|"`)
}

func TestHabitsOfEditedProseNeedNoExamples(t *testing.T) {
	w := trained(t, `"|Who came|?|"`, "nobody knew|.", "It rained|.", "[|1|] See below|.")
	wantCut(t, w, `"Who came?" nobody knew.`, `"|Who|came|?|"|nobody|knew|.`)
	wantCut(t, w, "It rained.[2][14] It rained.[3]", "It|rained|.|[|2|]|[|14|]", "It|rained|.|[|3|]")
	wantCut(t, w, "It rained. [1] See below.", "It|rained|.", "[|1|]|See|below|.")
}

func TestExpansionsFollowTheCaseAndPointAtTheirToken(t *testing.T) {
	w := trained(t, "Wir sind im=in+dem Wald|.", "Sie geht zum=zu+dem See|.")
	wantCut(t, w, "Im Wald sind wir. ZUM SEE.", "In|dem|Wald|sind|wir|.", "ZU|DEM|SEE|.")

	const text = "  Wir sind im Harz."
	s := w.Whole(text)
	var spans [][2]int
	for _, word := range s.Words {
		spans = append(spans, [2]int{word.Start, word.End})
	}
	if want := [][2]int{{2, 5}, {6, 10}, {11, 13}, {11, 13}, {14, 18}, {18, 19}}; !slices.Equal(spans, want) {
		t.Errorf("got spans %v, want %v", spans, want)
	}
	if want := []corpora.Multiword{{From: 2, To: 4, Form: "im"}}; !slices.Equal(s.Multiwords, want) {
		t.Errorf("got %v, want %v", s.Multiwords, want)
	}
}

func TestLearnsAMarkInsideAWord(t *testing.T) {
	w := trained(t, "Ո՞վ=Ով+՞ եկավ|։", "Ինչո՞ւ=Ինչու+՞ գնաց|։", "Նա եկավ|։")
	wantCut(t, w, "Ինչպե՞ս եկավ։", "Ինչպես|՞|եկավ|։")
}

func TestLearnsAScriptWithoutSpaces(t *testing.T) {
	w := trained(t, "我们|喜欢|音乐|。|", "学生|学习|历史|。|", "老师|也|喜欢|学生|。|", "他|学习|音乐|。|")
	wantCut(t, w, "老师学习音乐。我们也喜欢历史。", "老师|学习|音乐|。", "我们|也|喜欢|历史|。")
}

func TestLearnsSpacesInsideTokens(t *testing.T) {
	w := trained(t, "Il a 10_000 pas|.", "Elle a 3 chats|.", "Ce sont 250_000 euros|.")
	wantCut(t, w, "Il a 40 000 chats. Elle a 7\n500 pas.", "Il|a|40 000|chats|.", "Elle|a|7 500|pas|.")
}

func TestGuessesTheSpacingThatATreebankLeavesOut(t *testing.T) {
	w := trained(t, "Rain fell , softly .", "It was ( very ) cold .")
	wantCut(t, w, "It was cold, softly. Rain fell.", "It|was|cold|,|softly|.", "Rain|fell|.")
}

func TestTokensAndGapsRebuildAnyText(t *testing.T) {
	w := trained(t, "Dr. Lee's=Lee+'s 10_000 cats ran im=in+dem Ո՞վ=Ով+՞|.", "我们|喜欢|。|")
	pieces := []string{" ", " ", "\n", "\u00a0", ".", "'s", "im", "0", "ŋ", "İ", "\u0301", "\u200d", "👍", "🇦", "我", "՞", "@", "://", "\xff", "Lee"}
	r := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		var text string
		for range r.IntN(25) {
			text += pieces[r.IntN(len(pieces))]
		}
		done := 0
		w.Passage(text, 6, func(s Sentence) {
			for i, word := range s.Words {
				if word.Form == "" || strings.TrimSpace(word.Form) != word.Form || strings.Contains(word.Form, "\n") {
					t.Fatalf("%q has the form %q", text, word.Form)
				}
				if i > 0 && word.Start == s.Words[i-1].Start {
					continue
				}
				if gap := text[done:word.Start]; strings.TrimSpace(gap) != "" {
					t.Fatalf("%q loses %q", text, gap)
				}
				done = word.End
			}
		})
		if strings.TrimSpace(text[done:]) != "" {
			t.Fatalf("%q loses its end", text)
		}
	}
}
