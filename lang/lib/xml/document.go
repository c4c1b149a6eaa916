package xml

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/compress"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/internal/callback"
	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

var documentType = &lang.Type{
	Name: "xmldoc", Params: "self object?",
	Help: "An XML document. Declared as `xmldoc d(object) with f;`, it has f(node, object) called at the start of each element that is read.",
	New: func(c *lang.Call) (any, error) {
		return &document{opening: handler{c.With, c.Arg(0)}}, nil
	},
}

type document struct {
	tree             *dom.Node // nil if there is none
	opening, closing handler
}

func documentOf(c *lang.Call) *document { return c.Recv.Data().(*document) }

func (d *document) Bool() bool { return d.tree != nil }

// A handler is a function, if any, with the object that it may want.
type handler struct{ function, object lang.Value }

func (h handler) call(t *lang.Thread, n *dom.Node) {
	if !h.function.IsNull() {
		callback.Call(t, h.function, wrap(n), h.object)
	}
}

func done(err error) (lang.Value, error) { return lang.Bool(true), err }

func onDocument(m nodeMethod) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		if documentOf(c).tree == nil {
			return lang.Null(), errors.New("the xmldoc holds no document; call load, parse or create first")
		}
		return m(c, documentOf(c).tree)
	}
}

func closeDocument(c *lang.Call) (lang.Value, error) {
	documentOf(c).tree = nil
	return done(nil)
}

func top(c *lang.Call) (lang.Value, error) {
	if tree := documentOf(c).tree; tree != nil {
		return wrap(tree.Top()), nil
	}
	return lang.Null(), nil
}

func onClosing(c *lang.Call) (lang.Value, error) {
	documentOf(c).closing = handler{c.Args[0], c.Arg(1)}
	return done(nil)
}

func create(c *lang.Call) (lang.Value, error) {
	if strings.Contains(c.Args[0].String(), "<") {
		return done(documentOf(c).read(c.Thread, stringReader(c.Args[0]), handler{}, handler{}))
	}
	element, err := dom.NewElement(c.Args[0].String())
	if err == nil {
		documentOf(c).tree = dom.NewDocument(element)
	}
	return done(err)
}

func stringReader(text lang.Value) *dom.Reader {
	const name = "<string>"
	return dom.NewReader(textfile.NewReader(strings.NewReader(text.String()), name), name)
}

func parse(c *lang.Call) (lang.Value, error) {
	d := documentOf(c)
	return done(d.read(c.Thread, stringReader(c.Args[0]), d.opening, d.closing))
}

func load(c *lang.Call) (lang.Value, error) { return done(readFile(c, func(*dom.Reader) {})) }

func stream(c *lang.Call) (lang.Value, error) {
	d := documentOf(c)
	if d.opening.function.IsNull() && d.closing.function.IsNull() {
		return lang.Null(), errors.New(`stream needs a function, after "with" or from onclosing`)
	}
	var names []string
	for _, name := range c.Args[1:] {
		names = append(names, name.String())
	}
	err := readFile(c, func(r *dom.Reader) { r.Stream(names) })
	d.tree = nil
	return done(err)
}

func readFile(c *lang.Call, prepare func(*dom.Reader)) error {
	var source *textfile.Reader
	if path := c.Args[0].String(); path == "-" {
		input := interruptible(c.Context(), c.Stdin())
		defer input.Close()
		source = textfile.NewReader(input, textfile.Stdin)
	} else {
		filelib.Files(c.Thread).Flush()
		var err error
		if source, err = textfile.Open(c.DependOn(path)); err != nil {
			return err
		}
	}
	defer source.Close()
	d, r := documentOf(c), dom.NewReader(source, source.Name())
	prepare(r)
	return d.read(c.Thread, r, d.opening, d.closing)
}

// interruptible lets the end of ctx end a wait for a pipe or a terminal.
func interruptible(ctx context.Context, source io.Reader) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() {
		defer stop()
		_, err := io.Copy(w, source)
		w.CloseWithError(err)
	}()
	return r
}

// read leaves no half of a document behind, whether the XML or a function fails.
func (d *document) read(t *lang.Thread, r *dom.Reader, opening, closing handler) error {
	d.tree = r.Document
	whole := false
	defer func() {
		if r.Stop(); !whole {
			d.tree = nil
		}
	}()
	for ; ; t.Poll() {
		switch event, err := r.Next(); {
		case errors.Is(err, io.EOF):
			whole = true
			return nil
		case err != nil && t.Context().Err() != nil:
			vm.Abort(t, context.Cause(t.Context()))
		case err != nil:
			return err
		case event.Closing:
			closing.call(t, event.Node)
		default:
			opening.call(t, event.Node)
		}
	}
}

func save(c *lang.Call) (lang.Value, error) {
	return onDocument(func(c *lang.Call, tree *dom.Node) (lang.Value, error) {
		path, encoding := c.Args[0].String(), "utf-8"
		if len(c.Args) > 1 {
			encoding = c.Args[1].String()
		}
		if tree.Top() == nil {
			return lang.Null(), fmt.Errorf("%s: the document's top element has been deleted", path)
		}
		file, err := atomicfile.Create(path)
		if err != nil {
			return lang.Null(), err
		}
		defer file.Discard()
		packed, err := compress.NewWriter(file, path)
		if err == nil {
			err = cmp.Or(tree.Write(packed, encoding), packed.Close())
		}
		if err != nil {
			return lang.Null(), fileerror.Named(path, err)
		}
		return done(file.Commit())
	})(c)
}
