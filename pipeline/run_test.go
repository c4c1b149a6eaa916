package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/athanor-nlp/athanor/corpora"
)

// numbers gives one-word sentences "1" to "last", and then its end. With no
// last it never ends.
type numbers struct {
	read atomic.Int64
	last int
	end  error
}

func (n *numbers) Read() (*corpora.Sentence, error) {
	i := int(n.read.Add(1))
	if n.last > 0 && i > n.last {
		return nil, n.end
	}
	text := strconv.Itoa(i)
	return &corpora.Sentence{Line: i, Text: text, Words: []corpora.Word{{Form: text, Head: corpora.NoHead}}}, nil
}

type stubStage struct {
	Description
	work Worker
}

func (s stubStage) Describe() Description { return s.Description }
func (s stubStage) NewWorker() Worker     { return s.work }

type writerFunc func(*corpora.Sentence) error

func (f writerFunc) Write(s *corpora.Sentence) error { return f(s) }
func (f writerFunc) Flush() error                    { return nil }

func chain(t *testing.T, stages ...Stage) *Pipeline {
	t.Helper()
	p, err := New(stages...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// uneven makes batches overtake each other, and records how many run at once.
func uneven(most *atomic.Int64) Stage {
	var busy atomic.Int64
	return stubStage{Description{Name: "uneven"}, func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for now, old := busy.Add(1), most.Load(); now > old && !most.CompareAndSwap(old, now); {
			old = most.Load()
		}
		time.Sleep(time.Duration(1+batch[0].Line*7919%13) * time.Second)
		busy.Add(-1)
		return batch, nil
	}}
}

func TestRunKeepsOrderOnAnyNumberOfWorkers(t *testing.T) {
	var want []int
	for i := 1; i <= 20000; i += 2 {
		want = append(want, i)
	}
	for _, workers := range []int{1, 2, 7} {
		synctest.Test(t, func(t *testing.T) {
			var most atomic.Int64
			var seen, written []int
			p := chain(t, uneven(&most),
				Func("odd", func(s *corpora.Sentence) (bool, error) { return s.Line%2 == 1, nil }),
				SerialFunc("log", func(s *corpora.Sentence) (bool, error) { seen = append(seen, s.Line); return true, nil }),
				uneven(new(atomic.Int64)))
			out := writerFunc(func(s *corpora.Sentence) error { written = append(written, s.Line); return nil })
			if err := p.Run(t.Context(), &numbers{last: 20000, end: io.EOF}, out, Options{Workers: workers}); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(seen, want) || !slices.Equal(written, want) {
				t.Errorf("%d workers: sentences are lost or out of order", workers)
			}
			if most.Load() != int64(workers) {
				t.Errorf("%d workers: %d batches ran at once", workers, most.Load())
			}
		})
	}
}

func TestRunAnswersASlowInputAtOnce(t *testing.T) {
	for format, question := range map[corpora.Format]string{
		corpora.Lines:  "a\n",
		corpora.Text:   "a\r\n\r\n",
		corpora.Detect: "a\n\n\n\n",
		corpora.CoNLLU: "1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n\n",
	} {
		synctest.Test(t, func(t *testing.T) {
			source, sink := io.Pipe()
			answers := make(chan string)
			go func() {
				defer sink.Close()
				for range 3 { // an answer that waits for more input is a deadlock
					_, _ = io.WriteString(sink, question)
					if answer := <-answers; answer != "a" {
						t.Errorf("%q: got %q", format, answer)
					}
				}
			}()
			out := writerFunc(func(s *corpora.Sentence) error { answers <- s.Text; return nil })
			if err := new(Pipeline).Run(t.Context(), corpora.NewReader(source, "in", format), out, Options{}); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestRunReadsOnlyALittleAhead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, full := new(numbers), errors.New("disk full")
		out := writerFunc(func(*corpora.Sentence) error { time.Sleep(time.Hour); return full })
		if err := new(Pipeline).Run(t.Context(), in, out, Options{Workers: 2}); !errors.Is(err, full) {
			t.Errorf("got %v", err)
		}
		if read := in.read.Load(); read > 6*batchSize/16 {
			t.Errorf("read %d sentences while none was written", read)
		}
	})
}

func TestRunReportsTheFirstErrorInInputOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		seen := 0
		p := chain(t, uneven(new(atomic.Int64)),
			Func("picky", func(s *corpora.Sentence) (bool, error) {
				if s.Line >= 3000 {
					return false, errors.New("too large")
				}
				return true, nil
			}),
			SerialFunc("log", func(s *corpora.Sentence) (bool, error) { seen = s.Line; return true, nil }))
		err := p.Run(t.Context(), new(numbers), new(collector), Options{Workers: 8})
		if fmt.Sprint(err) != "<text>:3000: stage picky: too large" || seen >= 3000 {
			t.Errorf("got %v, and a later stage saw sentence %d", err, seen)
		}
	})
}

func TestRunWritesAllThatPrecedesBadInput(t *testing.T) {
	var out collector
	bad := errors.New("bad line")
	if err := new(Pipeline).Run(t.Context(), &numbers{last: 5000, end: bad}, &out, Options{}); !errors.Is(err, bad) || len(out) != 5000 {
		t.Errorf("got %v after %d sentences", err, len(out))
	}
}

func TestRunStopsWhileItsInputIsBlocked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, sink := io.Pipe()
		defer sink.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		err := new(Pipeline).Run(ctx, corpora.NewReader(source, "in", corpora.Text), new(collector), Options{})
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
}

func TestPanicInAStageIsAnError(t *testing.T) {
	p := chain(t, Func("rash", func(s *corpora.Sentence) (bool, error) { return s.Words[9].Form == "", nil }))
	err := p.Run(t.Context(), new(numbers), new(collector), Options{})
	if !strings.HasPrefix(fmt.Sprint(err), "<text>:1: internal error in stage rash") {
		t.Errorf("got %v", err)
	}
}

func TestWarningsComeInInputOrder(t *testing.T) {
	p := chain(t, stubStage{Description{Name: "fussy"}, func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			if s.Line%2000 == 0 {
				notify(ctx, s, "round")
			}
		}
		runtime.Gosched()
		return batch, nil
	}})
	var got []string
	options := Options{Workers: 4, Warn: func(message string) { got = append(got, message) }}
	if err := p.Run(t.Context(), &numbers{last: 6000, end: io.EOF}, new(collector), options); err != nil {
		t.Fatal(err)
	}
	if want := []string{"<text>:2000: round", "<text>:4000: round", "<text>:6000: round"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestOrderOfStages(t *testing.T) {
	rules := stubStage{Description: Description{Name: "rules", Needs: Words | Tree}}
	parser := stubStage{Description: Description{Name: "parser", Needs: Words, Gives: Tree}}
	chain(t, parser, rules, parser)

	p := chain(t, rules)
	if err := p.Add(parser); fmt.Sprint(err) != "stage rules needs a dependency tree, so it must come after stage parser" {
		t.Errorf("got %v", err)
	}
	err := p.Run(t.Context(), new(numbers), new(collector), Options{})
	if !strings.HasPrefix(fmt.Sprint(err), "<text>:1: stage rules needs a dependency tree, which neither") {
		t.Errorf("got %v", err)
	}
}

func TestApplyGivesShortAndLongTextsAlike(t *testing.T) {
	for _, paragraphs := range []int{0, 3, 5000} {
		sentences, err := new(Pipeline).Apply(t.Context(), strings.Repeat("One. Two.\n\n", paragraphs))
		if err != nil || len(sentences) != paragraphs {
			t.Errorf("%d paragraphs: got %d, %v", paragraphs, len(sentences), err)
		}
	}
}

func TestLockstepTakesOneSentenceAtATime(t *testing.T) {
	total := 0
	both, err := Lockstep(
		SerialFunc("count", func(s *corpora.Sentence) (bool, error) { total++; return s.Line%3 == 0, nil }),
		Func("check", func(s *corpora.Sentence) (bool, error) { return total == s.Line, nil }))
	if err != nil {
		t.Fatal(err)
	}
	var out collector
	if err := chain(t, both).Run(t.Context(), &numbers{last: 9000, end: io.EOF}, &out, Options{Workers: 4}); err != nil || len(out) != 3000 {
		t.Errorf("kept %d sentences, %v", len(out), err)
	}
}

func TestAStageCanEndTheRunEarly(t *testing.T) {
	enough := SerialFunc("enough", func(s *corpora.Sentence) (bool, error) {
		if s.Line == 2500 {
			return true, ErrStop
		}
		return true, nil
	})
	even := Func("even", func(s *corpora.Sentence) (bool, error) { return s.Line%2 == 0, nil })
	both, _ := Lockstep(enough, even)
	for _, p := range []*Pipeline{chain(t, enough, even), chain(t, both)} {
		var out collector
		if err := p.Run(t.Context(), new(numbers), &out, Options{Workers: 4}); err != nil || len(out) != 1250 {
			t.Errorf("kept %d sentences, %v", len(out), err)
		}
	}
}
