package workshop

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/internal/scriptfile"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// TestOptions choose the tests, and what is shown of them.
type TestOptions struct {
	// Run, if set, must match a test's name.
	Run *regexp.Regexp
	// Verbose shows the tests that pass too, with what they print.
	Verbose bool
	// Timeout, unless zero, is how long one test may take.
	Timeout time.Duration
}

// Test calls the functions named test_… of the given scripts, and of the files
// named …_test.atn in and below the given folders. Each test has a run of its
// own, in which the top level of its script comes first. Test reports to Stdout,
// and returns lang.Exit(1) if a test has failed.
func (w Workshop) Test(ctx context.Context, paths []string, options TestOptions) error {
	files, err := testFiles(paths)
	if err != nil {
		return err
	}
	r := &testRun{TestOptions: options, workshop: w, out: w.config().Stdout}
	for _, path := range files {
		if r.file(ctx, path); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	switch {
	case len(files) == 0:
		return fmt.Errorf("no file in %s has a name that ends in _test.atn", strings.Join(paths, " or "))
	case r.passed+r.failed == 0 && options.Run != nil:
		return fmt.Errorf("no test has a name that matches %q", options.Run)
	case r.passed+r.failed == 0:
		return errors.New("no function has a name that starts with test_")
	}
	if _, err := fmt.Fprintf(r.out, "%d passed, %d failed\n", r.passed, r.failed); err != nil || r.failed == 0 {
		return err
	}
	return lang.Exit(1)
}

func testFiles(paths []string) (files []string, err error) {
	for _, root := range paths {
		found, err := scriptfile.List(root)
		if err != nil {
			return nil, err
		}
		for _, path := range found {
			if path == root || strings.HasSuffix(path, "_test.atn") {
				files = append(files, filepath.Clean(path))
			}
		}
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

type testRun struct {
	TestOptions
	workshop       Workshop
	out            io.Writer
	passed, failed int
}

func (r *testRun) file(ctx context.Context, path string) {
	program, err := r.workshop.compileFile(path, vm.Instruments{})
	if err != nil {
		r.failed++
		fmt.Fprintf(r.out, "FAIL %s\n%s", path, indented(err.Error()))
		return
	}
	var tests []*vm.Code
	for name, codes := range program.Functions {
		if strings.HasPrefix(name, "test_") && (r.Run == nil || r.Run.MatchString(name)) {
			tests = append(tests, codes...)
		}
	}
	slices.SortFunc(tests, func(a, b *vm.Code) int { return cmp.Compare(a.Site.Pos, b.Site.Pos) })
	for _, test := range tests {
		var printed lastBytes
		err := r.run(ctx, program, test, &printed)
		if ctx.Err() != nil {
			return
		}
		line, _ := test.Site.Source.Position(test.Site.Pos).LineColumn()
		if err != nil {
			r.failed++
			fmt.Fprintf(r.out, "FAIL %s (%s:%d)\n%s%s", test.Name, path, line, indented(err.Error()), &printed)
		} else if r.passed++; r.Verbose {
			fmt.Fprintf(r.out, "ok   %s (%s:%d)\n%s", test.Name, path, line, &printed)
		}
	}
}

func (r *testRun) run(ctx context.Context, program *vm.Program, test *vm.Code, printed io.Writer) error {
	if !test.Takes(0) {
		return errors.New("a test can have no parameters")
	}
	if r.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, r.Timeout, fmt.Errorf("the test has not ended after %v", r.Timeout))
		defer cancel()
	}
	config := r.workshop.Config
	config.Stdin, config.Stdout, config.Stderr = nil, printed, printed
	return runThen(ctx, program, config, func(t *vm.Thread) {
		vm.SetSite(t, nil)
		if result := test.Invoke(t, vm.Null(), nil, nil); result.Kind() == vm.BoolKind && !result.Bool() {
			t.Fail(errors.New("the test returned false"))
		}
	})
}

// lastBytes keeps the end of what a test prints.
type lastBytes struct {
	text []byte
	cut  bool
}

func (b *lastBytes) Write(p []byte) (int, error) {
	const kept = 32 << 10
	if b.text = append(b.text, p...); len(b.text) > 2*kept {
		end := b.text[len(b.text)-kept:]
		b.text, b.cut = append(b.text[:0], end[bytes.IndexByte(end[:kept-1], '\n')+1:]...), true
	}
	return len(p), nil
}

func (b *lastBytes) String() string {
	switch {
	case b.cut:
		return "  printed, at the end:\n" + indented(string(b.text))
	case len(b.text) > 0:
		return "  printed:\n" + indented(string(b.text))
	}
	return ""
}

func indented(text string) string {
	return "    " + strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\n    ") + "\n"
}
