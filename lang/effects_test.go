package lang_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
)

const globals = `
	int limit = 3;
	enum Tag {Noun, Verb}
	Tag wanted;
	const param int least = 2;
	function down(int n, self x) { if (n == 0) return(noisy(x)); return(down(n - 1, x)); }
	string text;
	mapsi counts;
	svector words;
	vector rows;
	call hook;
	frame box { vector items; common int made; function add() { items.push(1); } function count() { return(items.size()); } }
	box shared;
	function fill(vector v) { v.push(1); }
	function bump(self n) { n++; }
	function rowsOf() { return(rows); }
	function noisy(self x) { println(x); }
	function quiet(self x) { return(x + limit); }
`

func TestPurity(t *testing.T) {
	for body, pure := range map[string]bool{
		`return(quiet(arg) + counts["a"] + words.size() + rows[0].size());`: true,
		`arg["k"] = words[0]; arg.push(text);`:                              true,
		`if (arg[0] in counts && rows[0] == 1) arg[1] = counts[arg[0]];`:    true,
		`svector mine = words; mine.push("x"); arg[0] = mine;`:              true,
		`vector mine; fill(mine); box b; b.add();`:                          true,
		`for (string w in words) arg[w] = 1;`:                               true,
		`return(shared.count());`:                                           true,
		`return(<map (quiet) . filter (>limit) arg>);`:                      true,
		`int n; bump(n); string s = text; s[0] = "x"; s.pop();`:             true,
		`raise("300 no");`: true,
		`for (Tag t in Tag) if (t == wanted || t == Tag("Verb")) arg[t] = Just(least);`: true,
		`try { raise("no", [1]); } catch(s, v) { v.push(1); }`:                          true,
		`arg.push(quiet(x = 1));`: true,

		`try { raise("no", rows); } catch(s, v) { v.push(1); }`: false,
		`try {} catch(s, rows);`:                                false,
		`common int n; n++;`:                                    false,
		`common int n = 1; return(n);`:                          false,
		`int n with noisy; n++;`:                                false,
		`vector v with hook; v.push(1);`:                        false,
		`wanted = Verb;`:                                        false,
		`fill(v = rows);`:                                       false,
		`bump(n = limit);`:                                      false,
		`call g = fill; g(v = rows);`:                           false,
		`Just(rows).d1.push(1);`:                                false,
		`return(down(3, arg));`:                                 false,
		`task(quiet, 1);`:                                       false,
		`arg.signal();`:                                         false,

		`limit++;`:                             false,
		`text[0] = "x";`:                       false,
		`text.pop();`:                          false,
		`counts["a"] += 1;`:                    false,
		`words = [];`:                          false,
		`rows[0].push(1);`:                     false,
		`1::rows;`:                             false,
		`[limit] = [1];`:                       false,
		`for (limit in <0,1,1>) {}`:            false,
		`for (text in words) {}`:               false,
		`try {} catch(text);`:                  false,
		`text in arg; text in stdin;`:          false,
		`fill(rows);`:                          false,
		`bump(limit);`:                         false,
		`self alias = rows; alias.push(1);`:    false,
		`self alias = rows; alias += 1;`:       false,
		`vector copy = rows; copy[0].push(1);`: false,
		`rows[:1][0].push(1);`:                 false,
		`[rows][0].push(1);`:                   false,
		`rowsOf().push(1);`:                    false,
		`for (self row in rows) row.push(1);`:  false,
		`for (self row in rows) row = 1;`:      false,
		`<map (fill) rows>;`:                   false,
		`<map (\r -> r.push(1)) rows>;`:        false,
		`<foldl (push) rows arg>;`:             false,
		`<r.push(1) | r <- rows>;`:             false,
		`shared.add();`:                        false,
		`shared.items.push(1);`:                false,
		`box b; b.made++;`:                     false,
		`arg.made++;`:                          false,
		`hook(1);`:                             false,
		`call f = hook; f(1);`:                 false,
		`<map (noisy) arg>;`:                   false,
		`noisy(1);`:                            false,
		`eval("1");`:                           false,
		`random();`:                            false,
		`file f("x", "w");`:                    false,
		`_args.push("x");`:                     false,
	} {
		fn, _ := start(t, globals+"function f(self arg) {"+body+"}").Lookup("f")
		if got := fn.Function().Pure(); got != pure {
			t.Errorf("%s: pure is %v", body, got)
		}
	}
}

func TestOperatorsCountAsCalls(t *testing.T) {
	fn, _ := start(t, `
		frame cache { map seen; function [](string key) { seen[key] = 1; return(1); } }
		cache shared;
		function f() { return(shared["a"]); }`).Lookup("f")
	if !fn.Function().WritesGlobals() {
		t.Error("an index that changes a global is not seen")
	}
}

// Under -race, this shows that pure functions need no lock and that others get one.
func TestCallsFromManyGoroutines(t *testing.T) {
	script := start(t, `
		treemapsi weights = {"b":2, "a":1};
		int calls;
		function weigh(string s) {
			int total;
			for (string key in weights) if (key in s) total += weights[key];
			return(total);
		}
		function count(string s) { calls++; return(3); }`)
	const goroutines, each = 4, 200
	for _, name := range []string{"weigh", "count"} {
		fn, _ := script.Lookup(name)
		var callers sync.WaitGroup
		for range goroutines {
			callers.Go(func() {
				thread := script.Thread().ForkParallel()
				for range each {
					if got, err := thread.Call(fn, lang.String("ab")); got.Int() != 3 || err != nil {
						t.Errorf("%s gave %v, %v", name, got, err)
					}
				}
			})
		}
		callers.Wait()
	}
	if calls, _ := script.Lookup("calls"); calls.Int() != goroutines*each {
		t.Errorf("%v calls were counted", calls)
	}
}

func TestParallelCallRefusesASmuggledFunction(t *testing.T) {
	script := start(t, `
		int calls;
		function counting(int a, int b) { calls++; return(a < b); }
		map orders = {"up":counting};
		function sorted() { ivector v = [2, 1]; v.sort(orders["up"]); return(v); }`)
	fn, _ := script.Lookup("sorted")
	if _, err := script.Thread().ForkParallel().Call(fn); err == nil || !strings.Contains(err.Error(), "counting changes globals") {
		t.Errorf("got %v", err)
	}
}
