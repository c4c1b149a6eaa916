package template

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestTemplates(t *testing.T) {
	rows := [][]string{{"Élan", "a"}, {"McCoy-2", "b"}, {"ran", "c"}}
	for source, want := range map[string]string{
		"U01:%x[-1,0]/%x[+1,1] # note":  "u01:Élan/c",
		"u%x[-2,0] %x[2,0] %x[9,0]":     "u_x-1 _x+1 _x+#",
		"*%x[@1,1]%x[@-1,1]%x[@0,1]":    "*ac_x-1",
		"b%X[-1,0]%X[0, 0]":             "bÉlanmccoy-2",
		`u%t[0,0,"\d$"]%t[0,0,"^\U"]`:   "utruefalse",
		`u%m[0,0,"\l\u\l*"]%m[0,0,"z"]`: "ucC",
		`u%M[0,0,".?.?.?.?.?$"]`:        "ucoy-2",
		"x:%x[0,0]":                     `f:1: a template starts with u (one label), b (two labels) or * (both), but this is "x:%x[0,0]"`,
		"u%x[0,form]":                   `f:1: a column is a number from 0, but this is "form"`,
		"\n" + `u%t[0,0,"a**"]`:         `f:2: in "a**", * follows nothing; write \* for the character`,
		"# nothing":                     "f: there are no templates",
	} {
		var set Set
		got := ""
		if err := set.Parse("f", source, false); err != nil {
			got = err.Error()
		} else {
			got = string(new(Expander).Append(nil, &set, 0, rows, 1))
		}
		if got != want {
			t.Errorf("%s gives %s, want %s", source, got, want)
		}
	}
}

func TestExpressionsMatchAsGosWithALazyStar(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	for range 3000 {
		source, text := pick("", "^"), ""
		for range r.IntN(7) {
			source += pick("a", "b", ".", `\d`, `\D`) + pick("", "*", "?")
			text += pick("a", "b", "1", "ab")
		}
		source += pick("", "$")
		e, err := parseExpression(source)
		if err != nil {
			t.Fatal(err)
		}
		twin := regexp.MustCompile(strings.ReplaceAll(source, "*", "*?"))
		if got, found := new(search).find(e, text); got != twin.FindString(text) || found != twin.MatchString(text) {
			t.Fatalf("%s on %q gives %q, %v", source, text, got, found)
		}
	}
}

func TestExpressionsDoNotBacktrackForEver(t *testing.T) {
	e, _ := parseExpression(strings.Repeat("a*a?", 20) + "b")
	if _, found := new(search).find(e, strings.Repeat("a", 50_000)); found {
		t.Error("found a b")
	}
}
