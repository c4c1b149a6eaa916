package pack

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// A constant is a path that is known before the script runs.
type constant struct {
	text    string
	current bool // it starts with _current, which text leaves out
	known   bool
}

const maxPath = 4096

// A use is a place where a script names a file.
type use struct {
	constant
	at       syntax.Pos
	role     role
	typeName string // of the value that reads it, if that is known
	optional bool   // it stands within a try
}

type role uint8

const (
	mentioned role = iota // it starts with _current, but may be for anything
	read
	written
	opened // by something that does not look in the archive
)

// A survey finds the uses of files in one script. It goes by names, not by
// scopes, so it trusts only a variable whose name is given a value just once.
type survey struct {
	values   map[string]syntax.Expr // nil for a name that has several
	types    map[string]string
	frames   map[string]bool
	folded   map[syntax.Expr]constant
	uses     []use
	optional bool
}

func usesIn(file *syntax.File) []use {
	s := &survey{values: map[string]syntax.Expr{}, types: map[string]string{}, frames: map[string]bool{}, folded: map[syntax.Expr]constant{}}
	file.Walk(s.noteNames)
	file.Walk(s.noteUses)
	return s.uses
}

func (s *survey) noteNames(n syntax.Node) bool {
	varies := func(target syntax.Expr) {
		syntax.Walk(target, func(n syntax.Node) bool {
			if index, ok := n.(*syntax.Index); ok {
				n = index.X // its key is only read
			}
			name, ok := n.(*syntax.Name)
			if ok {
				s.values[name.Name] = nil
			}
			return !ok
		})
	}
	switch n := n.(type) {
	case *syntax.Declaration:
		for _, v := range n.Vars {
			_, again := s.values[v.Name]
			if s.values[v.Name], s.types[v.Name] = v.Value, n.Type.Name; again {
				s.values[v.Name] = nil
			}
		}
	case *syntax.Param:
		if s.values[n.Name] = nil; n.Type != nil {
			s.types[n.Name] = n.Type.Name
		}
	case *syntax.Assign:
		varies(n.Target)
	case *syntax.ForIn:
		varies(n.Target)
	case *syntax.Frame:
		s.frames[n.Name] = !n.Extension
	}
	return true
}

// fold works out literals, _current, _sep, trusted variables and sums of them.
func (s *survey) fold(e syntax.Expr) (c constant) {
	if c, done := s.folded[e]; done {
		return c
	}
	s.folded[e] = c // which stops a variable that is defined by itself
	switch e := e.(type) {
	case *syntax.Literal:
		c.text, c.known = e.Value.(string)
	case *syntax.Paren:
		c = s.fold(e.X)
	case *syntax.Name:
		if value, declared := s.values[e.Name]; declared {
			c = s.fold(value)
		} else if e.Name == "_current" {
			c = constant{current: true, known: true}
		} else if e.Name == "_sep" {
			c = constant{text: "/", known: true}
		}
	case *syntax.Binary:
		if x, y := s.fold(e.X), s.fold(e.Y); e.Op == "+" && x.known && y.known && !y.current && len(x.text)+len(y.text) <= maxPath {
			c = constant{x.text + y.text, x.current, true}
		}
	}
	s.folded[e] = c
	return c
}

func (s *survey) noteUses(n syntax.Node) bool {
	switch n := n.(type) {
	case *syntax.Try:
		outer := s.optional
		s.optional = true
		syntax.Walk(n.Body, s.noteUses)
		s.optional = outer
		syntax.Walk(n.Handler, s.noteUses)
		return false
	case *syntax.Declaration:
		for _, v := range n.Vars {
			s.construction(n.Type.Name, v.Args)
		}
	case *syntax.Call:
		switch fun := n.Fun.(type) {
		case *syntax.Name:
			s.construction(fun.Name, n.Args)
			s.function(fun.Name, n.Args)
		case *syntax.Member:
			var typeName string
			if receiver, ok := fun.X.(*syntax.Name); ok {
				typeName = s.types[receiver.Name]
			}
			s.method(typeName, fun.Name, n.Args)
		}
	case *syntax.Binary:
		if c := s.fold(n); c.current {
			s.uses = append(s.uses, use{constant: c, at: n.Start()})
			return false
		}
	}
	return true
}

// argument returns the one at a position, or with one of the names, or nil.
func argument(args []syntax.Expr, position int, names ...string) syntax.Expr {
	for i, arg := range args {
		if named, ok := arg.(*syntax.NamedArg); ok && slices.Contains(names, named.Name) {
			return named.Value
		} else if !ok && i == position {
			return arg
		}
	}
	return nil
}

func (s *survey) note(r role, typeName string, e syntax.Expr) {
	if e == nil {
		return
	}
	// What the user names on the command line is not the script's own.
	given := false
	syntax.Walk(e, func(n syntax.Node) bool {
		name, ok := n.(*syntax.Name)
		given = given || ok && name.Name == "_args"
		return !given
	})
	if c := s.fold(e); !given && (!c.known || c.current || c.text != "") {
		s.uses = append(s.uses, use{c, e.Start(), r, typeName, s.optional})
	}
}

func (s *survey) construction(typeName string, args []syntax.Expr) {
	if s.frames[typeName] {
		return
	}
	switch typeName {
	case "atanor", "Atanor", "transducer", "pipeline", "crfsuite", "wapiti", "liblinear", "word2vec", "onnx":
		s.note(read, typeName, argument(args, 0, "path", "model"))
	case "file", "wfile":
		r := read
		if mode := argument(args, 1, "mode"); mode != nil && !slices.Contains([]string{"r", "rb"}, s.fold(mode).text) {
			r = written
		}
		s.note(r, typeName, argument(args, 0, "path"))
	case "sqlite":
		s.note(opened, typeName, argument(args, 0, "path"))
	case "logger":
		s.note(written, typeName, argument(args, 1, "path"))
	}
}

func (s *survey) function(name string, args []syntax.Expr) {
	switch name {
	case "loadvalue":
		s.note(read, "", argument(args, 0, "path"))
	case "savevalue", "ioredirect":
		s.note(written, "", argument(args, 0, "path"))
	}
}

func (s *survey) method(typeName, name string, args []syntax.Expr) {
	s.outsideArchive(typeName, name, args)
	if s.frames[typeName] || slices.Contains([]string{"grammar", "atanor", "Atanor", "python"}, typeName) {
		return
	}
	first := argument(args, 0, "path", "source", "input", "args")
	if flags, ok := first.(*syntax.Vector); ok { // a tagger's, as in load(["-m", "pos.model"])
		i := slices.IndexFunc(flags.Items, func(e syntax.Expr) bool { return s.fold(e).text == "-m" })
		if i >= 0 && (name == "load" || name == "options" && s.fold(flags.Items[0]).text == "label") {
			s.note(read, typeName, argument(flags.Items, i+1))
		}
		return
	}
	switch name {
	case "load", "loadmodel", "openread", "stream", "train", "traintext", "predictfromfile":
		s.note(read, typeName, first)
	case "build", "tagfile":
		s.note(read, typeName, first)
		s.note(written, typeName, argument(args, 1, "output"))
	case "openwrite", "openappend", "save", "savemodel", "store":
		s.note(written, typeName, argument(args, 0, "path", "output"))
	}
	switch name {
	case "run":
		s.note(written, typeName, argument(args, 1, "output"))
	case "train", "load", "compile", "compilergx", "compileRgx":
		s.note(written, typeName, argument(args, 2, "output"))
	}
}

// outsideArchive notes the files of the methods that take a path as it is.
func (s *survey) outsideArchive(typeName, name string, args []syntax.Expr) {
	switch typeName + "." + name {
	case "sqlite.open", "python.import", "python.setpath", "pipeline.run",
		"crfsuite.learn", "crfsuite.fit", "crfsuite.evaluate", "wapiti.options", "wapiti.fit", "wapiti.evaluate":
	default:
		return
	}
	paths := []syntax.Expr{argument(args, 0, "path", "module", "inputs", "args", "labelled")}
	if list, ok := paths[0].(*syntax.Vector); ok {
		paths = list.Items
		if len(paths) > 0 && s.fold(paths[0]).text == "label" {
			return // its model is packed
		}
	}
	for i, path := range paths {
		if s.frames[typeName] || i > 0 && s.fold(paths[i-1]).text == "-m" { // the model to be written
			continue
		}
		s.note(opened, typeName, path)
	}
}
