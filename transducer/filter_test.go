package transducer

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestFilterAnswersBeforeItReadsOn(t *testing.T) {
	filter := Filter{Lexicon: fromSource(t, Builder{}, "mice\tmouse+N+Pl\n")}
	queries, ask := io.Pipe()
	hear, answers := io.Pipe()
	done := make(chan error)
	go func() { done <- filter.Run(answers, queries, "pipe") }()
	lines := bufio.NewReader(hear)
	for _, c := range [][2]string{
		{"x\n", "x\t?\n"}, {"mice\r\n", "mice\tmouse\t+N+Pl\n"}, {"\n", "\n"},
		{" mice \t7\nmi", "mice\tmouse\t+N+Pl\n"}, {"ce\n", "mice\tmouse\t+N+Pl\n"},
	} {
		_, err := io.WriteString(ask, c[0])
		check(t, err)
		line, err := lines.ReadString('\n')
		check(t, err)
		equal(t, c[0], line, c[1])
	}
	check(t, ask.Close())
	check(t, <-done)
}

func TestFilterGoesOnAfterAFailedQuery(t *testing.T) {
	long := strings.Repeat("a", 70_000)
	var out strings.Builder
	err := Filter{Lexicon: fromSource(t, Builder{}, flagsATT)}.Answer(&out, "hat", long, long, "hat")
	equal(t, "output", strings.ReplaceAll(out.String(), long, "…"), "hat\that\t\n…\t?\n…\t?\nhat\that\t\n")
	if err == nil || !strings.HasPrefix(err.Error(), "argument:2: ") || !strings.Contains(err.Error(), "1 more") {
		t.Errorf("got %v", err)
	}
}

func TestFilterCacheIsBounded(t *testing.T) {
	a := answerer{Filter: Filter{Lexicon: new(Lexicon)}, cache: map[string]string{}}
	const lineSize = 4000
	for i := range 3000 {
		_, err := a.answer(fmt.Appendf(nil, "%*d", lineSize, i))
		check(t, err)
	}
	if n := len(a.cache); n == 0 || n*lineSize > answerCacheSize {
		t.Errorf("%d lines are kept", n)
	}
}
