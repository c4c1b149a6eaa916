package sqlite

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt", Library()) }

func runScript(ctx context.Context, t *testing.T, text string) (printed string, err error) {
	t.Helper()
	program, err := lang.Compile("test.atn", text, Library())
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err = program.Run(ctx, lang.Config{Stdout: &out, Stderr: &out})
	return out.String(), err
}

func TestAScriptNeedNotClose(t *testing.T) {
	const start = `sqlite db("a.db"); db.create("t", "a"); db.insert("t", "a", 1); db.begin(); db.insert("t", "a", 2); db.commit();
		iterator it = db.run("select * from t"); it.begin();`
	for ending, warns := range map[string]bool{
		``: false, `_exit(3);`: false, `raise("stop");`: false, `db.begin(); db.run("select * from t");`: false,
		`db.begin(); db.insert("t", "a", 3);`: true, `db.begin(); db.insert("t", "a", 3); db.close();`: true,
	} {
		t.Chdir(t.TempDir())
		if printed, _ := runScript(t.Context(), t, start+ending); strings.Contains(printed, "a.db: warning: a transaction was never committed") != warns {
			t.Errorf("%s printed %q", ending, printed)
		}
		// It writes too, which a lock left behind would prevent.
		printed, err := runScript(t.Context(), t, `sqlite db("a.db"); print(db.run("delete from t returning a"));`)
		if printed != "[{'a':1},{'a':2}]" || err != nil {
			t.Errorf("%s left %s, %v", ending, printed, err)
		}
	}
}

func TestTheShellSharesFiles(t *testing.T) {
	if _, err := exec.LookPath("sqlite3"); err != nil {
		t.Skip(err)
	}
	t.Chdir(t.TempDir())
	const name = "file:a?b#%20 é.db"
	if _, err := runScript(t.Context(), t, `sqlite db("./`+name+`"); db.create("my words", "form"); db.insert("my words", "form", "l'<a>; ŋ");`); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("sqlite3", "./"+name, `pragma integrity_check; select * from "my words"; update "my words" set form = 'new'`).CombinedOutput()
	if string(out) != "ok\nl'<a>; ŋ\n" || err != nil {
		t.Errorf("the shell printed %s, %v", out, err)
	}
	if printed, err := runScript(t.Context(), t, `sqlite db("./`+name+`"); print(db.run("select * from [my words]"));`); printed != "[{'form':'new'}]" {
		t.Errorf("got %s, %v", printed, err)
	}
}

func TestALockIsNotAwaitedForEver(t *testing.T) {
	defer func(old time.Duration) { patience = old }(patience)
	patience = 10 * time.Millisecond
	t.Chdir(t.TempDir())
	_, err := runScript(t.Context(), t, `sqlite a("a.db"), b("a.db"); a.begin("EXCLUSIVE"); b.create("t", "x");`)
	if err == nil || !strings.Contains(err.Error(), "a.db: the database is locked by another connection") {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsAQuery(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := runScript(ctx, t, `sqlite db(":memory:");
		try { db.run("with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n"); } catch { raise("caught"); }`)
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
