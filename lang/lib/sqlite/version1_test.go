package sqlite

import (
	"os"
	"testing"
)

// The file was written by the first release, and has to open in every later one.
func TestVersion1FactsOpen(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	printed, err := runScript(t.Context(), t, `sqlite db("version1.db"); predicatevar p = ["likes", "ann", "tea"].predicate();
		println(db.facts()); print(p.remove(db), db.facts("likes"));`)
	if want := `[heads("it's",2.5,[1,'é',true],{'k':np(the,['cat'])}),likes('ann','tea')]` + "\ntrue[]"; printed != want || err != nil {
		t.Errorf("got %s, %v", printed, err)
	}
}
