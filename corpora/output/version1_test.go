package output

import (
	"database/sql"
	"strings"
	"testing"
)

// Athanor never reads these databases, but users' queries do. Later releases may
// add tables and columns to those of the first.
func TestSQLiteKeepsVersion1(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := create(t, "a.db").Commit(); err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("sqlite", "a.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	var marks string
	err = db.QueryRow("SELECT format('%x %d', application_id, user_version) FROM pragma_application_id, pragma_user_version").Scan(&marks)
	if marks != "4174686e 1" || err != nil {
		t.Errorf("got %q, %v", marks, err)
	}
	for table, columns := range map[string]string{
		"documents":   "id name file",
		"sentences":   "id document sent_id line newpar text start_byte end_byte start_char end_char vector",
		"meta":        "sentence key value",
		"words":       "sentence id form lemma upos xpos feats head deprel deps misc start_byte end_byte start_char end_char",
		"multiwords":  "sentence first last form feats misc",
		"empty_nodes": "sentence id form lemma upos xpos feats head deprel deps misc",
		"spans":       "sentence first last label text",
		"relations":   "sentence name feats args",
	} {
		var got string
		err := db.QueryRow("SELECT group_concat(name, ' ' ORDER BY cid) FROM pragma_table_info(?)", table).Scan(&got)
		if !strings.HasPrefix(got+" ", columns+" ") || err != nil {
			t.Errorf("%s has %q, %v", table, got, err)
		}
	}
}
