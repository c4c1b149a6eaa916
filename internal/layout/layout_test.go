package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

const module = "github.com/athanor-nlp/athanor/"

// arrows lists the rooms that each room may import, and through them the rooms
// that those may. Every room may import itself and internal.
var arrows = map[string][]string{
	"cmd":        {"lang/lib"},
	"bench":      {"lang/lib"},
	"examples":   {"lang/lib"},
	"lang/lib":   {"lang", "pipeline"},
	"pipeline":   {"depparse", "transducer", "grammar", "ml", "corpora"},
	"depparse":   {"ml", "corpora"},
	"lang":       nil,
	"transducer": nil,
	"grammar":    nil,
	"ml":         nil,
	"corpora":    nil,
	"internal":   nil,
}

func roomOf(path string) string {
	if strings.HasPrefix(path+"/", "lang/lib/") {
		return "lang/lib"
	}
	room, _, _ := strings.Cut(path, "/")
	return room
}

func mayImport(from, to string) bool {
	return to == from || to == "internal" ||
		slices.ContainsFunc(arrows[from], func(next string) bool { return mayImport(next, to) })
}

func TestArrowsPointOneWay(t *testing.T) {
	if !mayImport("cmd", "ml") || mayImport("lang", "corpora") || mayImport("depparse", "lang") || mayImport("internal", "ml") {
		t.Error("the arrows are not those of the architecture")
	}
}

// The files are parsed, not built, so that those for other systems count too.
func TestImportsFollowTheArrows(t *testing.T) {
	project := os.DirFS(testenv.Project(t, "."))
	err := fs.WalkDir(project, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		from := roomOf(path)
		if _, ok := arrows[from]; !ok {
			t.Errorf("%s is in no room", path)
		}
		source, err := fs.ReadFile(project, path)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if target, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours && !mayImport(from, roomOf(target)) {
				t.Errorf("%s imports %s, but %s may not import %s", path, target, from, roomOf(target))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
