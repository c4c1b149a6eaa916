package collectionlib_test

import (
	"testing"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt") }

// A stage may read a global collection and change its own, and still run in parallel.
func TestPurity(t *testing.T) {
	const globals = `set s; queue q; heap h; bitset b; buffer u; rng r(1); texttable rows("a"); htmlnode n; logger l; promise p; vector v;`
	for body, pure := range map[string]bool{
		`return(x in s && b[1] && q.first() && h.first() && u[0] && (s & [1]).size());`:     true,
		`set mine = [1]; mine.add(x); mine |= [2]; heap next; next.push(1); next.pop();`:    true,
		`rng own(1); htmlnode b("b"); b.add(own.expand("{a|b}")); assert(string(b) != "");`: true,
		`assertequal(serialize(x), x.numbers()); return(approx(bigint(x), 1));`:             true,

		`s.add(1);`: false, `s.remove(1);`: false, `s.merge([1]);`: false, `s |= [1];`: false, `s.clear();`: false, `s = [1];`: false,
		`q.push(1);`: false, `q.pop();`: false, `q.first().push(1);`: false, `h.push(1);`: false, `h.pop();`: false,
		`b.add(1);`: false, `b.remove(1);`: false, `b[1] = true;`: false,
		`u.push(1);`: false, `u.pop(1);`: false, `u.pushint(1, 1);`: false, `u.popint(1);`: false, `u += "a";`: false, `u[0] = 1;`: false,
		`r.integer(1, 2);`: false, `r.uniform();`: false, `r.choose([1]);`: false, `r.sample([1]);`: false, `r.expand("");`: false,
		`rows.add(1);`: false, `n.add(1);`: false, `n.raw("");`: false, `l.info(1);`: false, `p.force();`: false,
		`self alias = s; alias.add(1);`: false, `rng own(1); own.choose(v).push(1);`: false, `savevalue("f", 1);`: false,
	} {
		program, err := lang.Compile("purity.atn", globals+"function f(self x) {"+body+"}")
		if err != nil {
			t.Fatal(err)
		}
		script, err := program.Start(t.Context(), lang.Config{})
		if err != nil {
			t.Fatal(err)
		}
		if f, _ := script.Lookup("f"); f.Function().Pure() != pure {
			t.Errorf("%s: pure is %v", body, !pure)
		}
		script.Close()
	}
}
