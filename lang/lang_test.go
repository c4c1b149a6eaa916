package lang_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
)

func compile(t testing.TB, text string, libraries ...*lang.Library) *lang.Program {
	t.Helper()
	program, err := lang.Compile("test.atn", text, libraries...)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func start(t testing.TB, text string, libraries ...*lang.Library) *lang.Script {
	t.Helper()
	script, err := compile(t, text, libraries...).Start(t.Context(), lang.Config{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := script.Close(); err != nil {
			t.Error(err)
		}
	})
	return script
}

func output(ctx context.Context, program *lang.Program, args ...string) (string, error) {
	var out strings.Builder
	err := program.Run(ctx, lang.Config{Args: args, Stdout: &out})
	return out.String(), err
}

func TestScriptAsEditorsSaveIt(t *testing.T) {
	const clean = "#!/usr/bin/env athanor\n// two lines\nprint(@\"a\nb\"@.size());\nraise(1);\n"
	want, wantErr := output(t.Context(), compile(t, clean))
	for _, saved := range []string{
		"\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"),
		strings.ReplaceAll(clean, "\n", "\r"),
		"\xff\xfe" + strings.Join(strings.Split(clean, ""), "\x00") + "\x00",
	} {
		got, err := output(t.Context(), compile(t, saved))
		if got != "3" || got != want || err == nil || err.Error() != wantErr.Error() {
			t.Errorf("%q gave %q, %v; want %q, %v", saved, got, err, want, wantErr)
		}
	}
}

func TestRunsAtOnceShareNothing(t *testing.T) {
	program := compile(t, `
		frame tally { common int n; function add() { n++; } }
		int rounds = _args[0];
		self counter = tally;
		_erroronkey(rounds % 2 == 0);
		for (int i in <0,rounds,1>) eval("counter.add(); _args.push(i);");
		try { _args[999]; } catch { print("strict "); }
		print(counter.n, " ", _args.size());`)
	var runs sync.WaitGroup
	for rounds := range 8 {
		runs.Go(func() {
			want := fmt.Sprint(rounds, rounds+1)
			if rounds%2 == 0 {
				want = "strict " + want
			}
			if got, err := output(t.Context(), program, fmt.Sprint(rounds)); got != want || err != nil {
				t.Errorf("got %q, %v; want %q", got, err, want)
			}
		})
	}
	runs.Wait()
}

func TestCancelStopsEveryKindOfWork(t *testing.T) {
	for _, text := range []string{
		`while (true) {}`,
		`for (int i in <0,1e18,1>) {}`,
		`function f(int n) { if (n > 0) { f(n-1); f(n-1); } } f(99);`,
		`<take 1 . filter (<0) [1..]>;`,
		`<take 1 . zip [1..] . filter (<0) [1..]>;`,
		`vector v = [1]; for (int i in <0,99,1>) { vector w = [v,v]; v = [w[0][:], w[1][:]]; } v == v;`,
		`while (true) { try { while (true) {} } catch; }`,
		`thread spin() { while (true) {} } spin(); spin(); wait("never");`,
		`thread nap() { sleep(99); } nap();`,
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := output(ctx, compile(t, text)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", text, err)
		}
		cancel()
	}
}

type brokenPipe struct{}

var errBroken = errors.New("broken pipe")

func (brokenPipe) Write([]byte) (int, error) { return 0, errBroken }

func TestOutputThatFailsEndsTheRun(t *testing.T) {
	for _, text := range []string{`while (true) { try { println("y"); } catch; }`, `print(1);`, `print(1); _exit();`} {
		if err := compile(t, text).Run(t.Context(), lang.Config{Stdout: brokenPipe{}}); !errors.Is(err, errBroken) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestFaultInAMethodIsAScriptError(t *testing.T) {
	faulty := &lang.Library{Functions: []lang.Method{{Name: "faulty", Fn: func(c *lang.Call) (lang.Value, error) { return c.Args[3], nil }}}}
	if _, err := output(t.Context(), compile(t, `faulty();`, faulty)); err == nil || !strings.HasPrefix(err.Error(), "test.atn:1:1: internal error") {
		t.Errorf("got %v", err)
	}
}

func TestTypedCodeAllocatesNothing(t *testing.T) {
	script := start(t, `
		fvector weights = [0.5, 2];
		mapsi counts = {"é":0};
		function weigh(int i, float x) { return(weights[i % 2] * x); }
		function work(int n) {
			float total;
			string word = "café";
			for (int i in <0,n,1>) {
				total += weigh(i, 1.5);
				counts[word[3]] += 1;
			}
			return(total);
		}`)
	allocations := func(n int) float64 {
		return testing.AllocsPerRun(5, func() {
			if _, err := script.Call("work", lang.Int(n)); err != nil {
				t.Fatal(err)
			}
		})
	}
	if few, many := allocations(1), allocations(1000); many > few {
		t.Errorf("%v allocations for 1000 passes, %v for one", many, few)
	}
}

func TestEveryDescriptionIsValid(t *testing.T) {
	for _, lib := range lang.Builtin() {
		methods := lib.Functions
		for _, table := range lib.Tables {
			methods = append(methods[:len(methods):len(methods)], table.Methods...)
		}
		for _, m := range methods {
			probe := &lang.Library{Functions: []lang.Method{{Name: "probe", Params: m.Params}}}
			if _, err := lang.Compile("test.atn", "probe();", probe); err != nil && strings.Contains(err.Error(), "unknown type") || m.Help == "" {
				t.Errorf("%s: help %q, %v", m.Name, m.Help, err)
			}
		}
	}
}
