package record

import (
	"errors"
	"io"
	"strings"

	"golang.org/x/net/html"
)

// An htmlReader works on tokens and builds no tree, so it streams, knows its
// lines, and does not mind how deep a page nests.
type htmlReader struct {
	Source
	tokens *html.Tokenizer
	line   int
	paragraph

	title        paragraph
	inTitle      bool
	preformatted int

	hider  string         // the element that hides what follows, or ""
	hidden map[string]int // the elements open inside it
}

// NewHTML reads the visible text of a page, a paragraph at a time.
func NewHTML(s Source) Reader {
	tokens := html.NewTokenizer(s.In)
	tokens.SetMaxBuf(MaxSize)
	return &htmlReader{Source: s, tokens: tokens, line: 1, hidden: map[string]int{}}
}

func (h *htmlReader) Read() (Record, error) {
	for {
		kind, line, ends := h.tokens.Next(), h.line, false
		h.line += countLineEnds(h.tokens.Raw())
		switch {
		case errors.Is(h.tokens.Err(), html.ErrBufferExceeded) || len(h.text) > MaxSize:
			return Record{}, h.tooLarge(line, "a tag or paragraph")
		case kind == html.ErrorToken:
			if ends = true; len(h.text) == 0 || !errors.Is(h.tokens.Err(), io.EOF) {
				return Record{}, h.tokens.Err()
			}
		case kind == html.TextToken && h.inTitle:
			h.title.add(h.tokens.Text(), line, false)
		case kind == html.TextToken && h.hider == "":
			h.add(h.tokens.Text(), line, h.preformatted > 0)
		case kind == html.EndTagToken:
			ends = h.endTag()
		case kind == html.StartTagToken || kind == html.SelfClosingTagToken:
			ends = h.startTag(kind == html.SelfClosingTagToken)
		}
		if !ends {
			continue
		}
		if r, ok := h.take(); ok {
			if len(h.title.text) > 0 {
				r.Fields = []Field{{Name: "title", Value: string(h.title.text)}}
			}
			return r, nil
		}
	}
}

// startTag and endTag report whether a paragraph ends at the tag.
func (h *htmlReader) startTag(closed bool) bool {
	tag, hasAttributes := h.tokens.TagName()
	name := string(tag)
	if closed {
		h.tokens.NextIsNotRawText() // XHTML's <script/> has no end tag
	}
	if len(h.hidden) == 0 && impliesEnd(h.hider, name) {
		h.hider = ""
	}
	empty := closed || isVoid(name)
	switch {
	case h.hider != "":
		if !empty {
			h.hidden[name]++
		}
		return false
	case isUnseen(name) || hasAttributes && h.isHidden() && name != "body" && name != "html": // those two wait for a script
		if !empty {
			h.hider, h.inTitle = name, name == "title" && len(h.title.text) == 0
		}
		return false
	case name == "br":
		h.breakLine()
	case name == "pre" && !empty:
		h.preformatted++
	}
	return isBlock(name)
}

func (h *htmlReader) endTag() bool {
	tag, _ := h.tokens.TagName()
	name, hider := string(tag), h.hider
	if h.hidden[name] > 0 {
		if h.hidden[name]--; h.hidden[name] == 0 {
			delete(h.hidden, name)
		}
		return false
	}
	if hider != "" && name != hider && (name == "p" || !isBlock(name) && name != "ruby") {
		return false // a stray tag, not the end of something around the hider
	}
	h.hider, h.inTitle = "", false
	clear(h.hidden)
	if name == "pre" && h.preformatted > 0 {
		h.preformatted--
	}
	return name != hider && isBlock(name)
}

func (h *htmlReader) isHidden() bool {
	for more := true; more; {
		var key, value []byte
		switch key, value, more = h.tokens.TagAttr(); string(key) {
		case "hidden":
			return true
		case "style":
			style := strings.ToLower(strings.Join(strings.Fields(string(value)), ""))
			if strings.Contains(style, "display:none") || strings.Contains(style, "visibility:hidden") {
				return true
			}
		}
	}
	return false
}

// impliesEnd reports whether an element whose end tag is optional ends where another starts.
func impliesEnd(open, next string) bool {
	switch open {
	case "p":
		return isBlock(next)
	case "li", "tr", "option":
		return next == open
	case "td", "th":
		return next == "td" || next == "th" || next == "tr"
	case "dt", "dd":
		return next == "dt" || next == "dd"
	}
	return false
}

func isUnseen(name string) bool {
	switch name {
	case "title", "script", "style", "template", "noscript", "noframes", "noembed", "iframe", "svg", "canvas",
		"audio", "video", "datalist", "rt", "rp":
		return true
	}
	return false
}

func isVoid(name string) bool {
	switch name {
	case "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param", "source", "track", "wbr":
		return true
	}
	return false
}

func isBlock(name string) bool {
	switch name {
	case "address", "article", "aside", "blockquote", "body", "button", "caption", "center", "dd", "details", "dialog",
		"div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6",
		"header", "hr", "html", "legend", "li", "main", "menu", "nav", "ol", "option", "p", "pre", "section", "select",
		"summary", "table", "td", "textarea", "th", "tr", "ul":
		return true
	}
	return false
}
