package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
)

// TestDocs runs the examples of each page in order, in a folder that holds only
// a link to examples/. The words after a code fence say what is done with it:
//
//	athanor           a script; it prints what the output fence after it shows
//	output            (a line of "..." stands for any lines)
//	error             the script before it fails, with this on standard error
//	athanor fragment  part of a script; only its syntax is checked
//	LANG file=NAME    saved under that name for later examples
//	console           each "$ " line is run by sh and prints the lines below it
//
// Other fences, such as sh, are left alone.
func TestDocs(t *testing.T) {
	root := testenv.Project(t, ".")
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range paths {
			name := strings.TrimPrefix(path, root+string(filepath.Separator))
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				p := page{t, name, t.TempDir()}
				source, err := os.ReadFile(path)
				p.check(err)
				p.check(os.Symlink(filepath.Join(root, "examples"), filepath.Join(p.dir, "examples")))
				p.run(fences(string(source)))
			})
		}
	}
}

type fence struct {
	line  int
	words []string
	body  string
}

func (f fence) is(kind string) bool { return len(f.words) > 0 && f.words[0] == kind }

func (f fence) fileName() string {
	for _, word := range f.words {
		if name, ok := strings.CutPrefix(word, "file="); ok {
			return name
		}
	}
	return ""
}

func fences(markdown string) []fence {
	var all []fence
	open, indent := false, ""
	for i, line := range slices.Collect(strings.Lines(markdown)) {
		before, info, isFence := strings.Cut(line, "```")
		switch {
		case isFence && strings.TrimSpace(before) == "":
			if open = !open; open {
				all, indent = append(all, fence{line: i + 1, words: strings.Fields(info)}), before
			}
		case open:
			all[len(all)-1].body += strings.TrimPrefix(line, indent)
		}
	}
	return all
}

type page struct {
	t         *testing.T
	name, dir string
}

func (p page) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p page) save(name, body string) {
	path := filepath.Join(p.dir, name)
	p.check(os.MkdirAll(filepath.Dir(path), 0o750))
	p.check(os.WriteFile(path, []byte(body), 0o600))
}

func (p page) run(all []fence) {
	take := func(kind string) (body string) {
		if len(all) > 0 && all[0].is(kind) {
			body, all = all[0].body, all[1:]
		}
		return body
	}
	for len(all) > 0 {
		f := all[0]
		all = all[1:]
		switch {
		case f.fileName() != "":
			p.save(f.fileName(), f.body)
		case f.is("athanor") && slices.Contains(f.words, "fragment"):
			p.parse(f)
		case f.is("athanor"):
			p.save("example.atn", f.body)
			p.command(f.line, "athanor run example.atn", take("output"), take("error"))
		case f.is("console"):
			p.console(f)
		case f.is("output") || f.is("error"):
			p.t.Errorf("%s:%d: this %s follows no script that is run", p.name, f.line, f.words[0])
		}
	}
}

func (p page) parse(f fence) {
	program, err := lang.Compile("fragment", "_args[0].parse();")
	p.check(err)
	if err := program.Run(p.t.Context(), lang.Config{Args: []string{f.body}}); err != nil {
		p.t.Errorf("%s:%d: %v", p.name, f.line, err)
	}
}

func (p page) console(f fence) {
	steps := strings.Split("\n"+f.body, "\n$ ")
	if steps[0] != "" {
		p.t.Errorf("%s:%d: a console example starts with \"$ \"", p.name, f.line)
	}
	for _, step := range steps[1:] {
		command, want, _ := strings.Cut(strings.ReplaceAll(step, "\\\n", ""), "\n")
		p.command(f.line, command, want, "")
	}
}

// command runs a shell command. It may fail only if the page shows an error,
// either as wantErr or by sending it to standard output.
func (p page) command(line int, command, wantOut, wantErr string) {
	ctx, cancel := context.WithTimeout(p.t.Context(), time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "sh", "-c", command)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = p.dir, &stdout, &stderr, time.Second
	err := cmd.Run()
	switch {
	case err != nil && wantErr == "" && !strings.Contains(command, "2>&1"):
		p.t.Errorf("%s:%d: %s: %v\n%s", p.name, line, command, err, &stderr)
	case wantErr != "" && (err == nil || !shows(wantErr, stderr.String())):
		p.t.Errorf("%s:%d: %s ends with %v and\n%sbut the page shows the error\n%s", p.name, line, command, err, &stderr, wantErr)
	case !shows(wantOut, stdout.String()):
		p.t.Errorf("%s:%d: %s prints\n%sbut the page shows\n%s", p.name, line, command, &stdout, wantOut)
	}
}

// shows reports whether shown is what a reader sees of got: blanks at the end
// of a line or of the whole do not count.
func shows(shown, got string) bool {
	visible := func(s string) (lines string) {
		for line := range strings.Lines(strings.TrimRight(s, " \t\n")) {
			lines += strings.TrimRight(line, " \t\n") + "\n"
		}
		return lines
	}
	pattern := ""
	for line := range strings.Lines(visible(shown)) {
		if line == "...\n" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line)
		}
	}
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(visible(got))
}

func TestShows(t *testing.T) {
	for shown, want := range map[string]bool{
		"a\nb\nc": true, "a\n...\n": true, "...\nb\n...\nc\n": true,
		"": false, "a\nb": false, "a\n.\nc": false, "...\nb": false,
	} {
		if shows(shown, "a \nb\nc\n\n") != want {
			t.Errorf("shows(%q) is not %v", shown, want)
		}
	}
}
