package workshop

import (
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// The clock moves only when the script calls work.
func TestProfileAccountsForEveryMillisecond(t *testing.T) {
	inFolder(t, "a.atn", `function down(int n) { work(1); if (n) down(n - 1); leaf(); }
function leaf() { work(10); }
function fails() { work(100); raise("no"); }
function unused() {}
<one(x) : work(x)>
down(2);
try { fails(); } catch;
one(60);
work(7);`)
	var clock time.Duration
	p := &profiler{now: func() time.Duration { return clock }}
	w := Workshop{Libraries: []*lang.Library{{Functions: []lang.Method{{Name: "work", Params: "int ms", Fn: func(c *lang.Call) (lang.Value, error) {
		clock += time.Duration(c.Args[0].Int()) * time.Millisecond
		return lang.Null(), nil
	}}}}}}
	program, err := w.compileFile("a.atn", vm.Instruments{Function: p.timed})
	if err != nil {
		t.Fatal(err)
	}
	program.Main.Body = p.timed(program.Main, program.Main.Body)
	var out strings.Builder
	if err := runThen(t.Context(), program, lang.Config{}, nil); err != nil || p.write(&out) != nil {
		t.Fatal(err)
	}
	if want := `
  own ms  share  total ms  calls  function
   100.0  50.0%     100.0      1  fails (a.atn:3)
    60.0  30.0%      60.0      1  one (a.atn:5)
    30.0  15.0%      30.0      3  leaf (a.atn:2)
     7.0   3.5%     200.0      1  the top level
     3.0   1.5%      33.0      3  down (a.atn:1)
`; out.String() != want {
		t.Errorf("got%s", &out)
	}
}
