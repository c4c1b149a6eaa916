package corpora

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/compress"
	"github.com/athanor-nlp/athanor/internal/lazy"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

// The first two are loose on purpose: CoNLL-U with a fault should get an error,
// not be read as prose. The others are strict, so that prose is left alone.
var (
	looksLikeWordLine = lazy.Regexp(`^\d+([-.]\d+)?(\t[^\t]*){5}|^1(-\d+)?( +\S+){5} +(\d+|_)( +\S+){2} +(_|\S+=\S+) *$`)
	looksLikeMetadata = lazy.Regexp(`^#\s*(sent_id|text|newdoc id)\s*=`)
	looksLikeIOB      = lazy.Regexp(`^(\S+( +\S+){0,2} +|[^\t]+\t([^\t]+\t){0,2})(O|[BIESLU]-[A-Za-z][\w.-]*)$|^\d+\t[^\t]+\t(O|[BI]-\S+)\t`)
	looksLikeJSON     = lazy.Regexp(`^(\[\s*)?\{\s*"([^"\\]|\\.)*"\s*:`)
	looksLikePenn     = lazy.Regexp(`^(\(\s*([A-Z0-9][^\s()]*\s*)?)+\([^\s()a-z][^\s()]*\s+[^\s()]+\s*\)\s*[()]`)
	looksLikeHTML     = lazy.Regexp(`(?is)^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html)[\s>]`)
	looksLikeFragment = lazy.Regexp(`(?is)^(<!--.*?-->\s*)*<(head|body|meta|title|p|div|h[1-6]|ul|ol|table|article|section|script|style)[\s>]`)
	looksLikeXML      = lazy.Regexp(`^<(\?xml\s|!DOCTYPE\s)`)
	looksLikeElement  = lazy.Regexp(`(?s)^(<!--.*?-->\s*)*<[\w:.-]+(\s+[\w:.-]+\s*=\s*("[^"]*"|'[^']*'))*\s*>.*</[\w:.-]+>`)
	looksLikeHeader   = lazy.Regexp(`(?i)^("?[\w.-]*"?[,;\t])+"?text"?([,;\t]"?[\w.-]*"?)*$|^"?text"?([,;\t]"?[\w.-]+"?)+$`)
)

// These two turn prose away before the pattern is tried, which on a small file
// would take longer than reading it.

func isIOBLine(line string) bool {
	tag := line[strings.LastIndexByte(line, ' ')+1:]
	return (tag == "O" || strings.IndexByte(tag, '-') == 1 || strings.Contains(line, "\t")) && looksLikeIOB().MatchString(line)
}

func isHeader(line string) bool {
	return !strings.Contains(line, " ") && looksLikeHeader().MatchString(line)
}

// detect judges by the name, or else by the start. It consumes nothing, and
// waits for a second line only if the first leaves a doubt.
func detect(in *textfile.Reader, textField string) Format {
	named, hasTextField := FormatOf(in.Name()), textField != ""
	plain, _ := compress.Split(in.Name())
	switch {
	case strings.EqualFold(filepath.Ext(plain), ".json"):
		return JSONL
	case named != Text && named != TSV && slices.Contains(ReadFormats(), named):
		return named
	}
	head := lookAhead{in: in}
	first, hasMetadata := head.next(), false
	for ; strings.HasPrefix(first, "#"); first = head.next() {
		hasMetadata = hasMetadata || looksLikeMetadata().MatchString(first)
	}
	switch {
	case strings.HasPrefix(first, "-DOCSTART-"):
		return IOB
	case hasMetadata && !looksLikeWordLine().MatchString(first) && isIOBLine(first):
		return IOB
	case hasMetadata || !hasTextField && looksLikeWordLine().MatchString(first):
		return CoNLLU
	case !hasTextField && isIOBLine(first) && head.goesOnAsIOB(first):
		return IOB
	case named == TSV:
		return TSV
	case strings.EqualFold(filepath.Ext(plain), ".conll"):
		return IOB // whose errors say what is wrong with the columns
	}
	if format := head.bracketed(first, named == Text && !hasTextField); format != Detect {
		return format
	} else if isHeader(first) || hasTextField && (in.Name() == textfile.Stdin || head.hasColumn(first, textField)) {
		return CSV
	}
	return Text
}

// A lookAhead gives the lines at the start of a file without consuming them.
type lookAhead struct {
	in  *textfile.Reader
	pos int
}

// next returns the start of the next line that is not blank, trimmed, or "".
func (l *lookAhead) next() string {
	const limit, longest = 1 << 20, 2 << 10
	for l.pos < limit {
		rest := l.in.Window()[min(l.pos, len(l.in.Window())):]
		end := bytes.IndexAny(rest, "\r\n")
		if end >= 0 {
			l.pos += end + 1
		} else if len(rest) < limit && l.in.Fill() {
			continue
		} else {
			rest = l.in.Window()[min(l.pos, len(l.in.Window())):]
			end, l.pos = len(rest), limit
		}
		if line := bytes.TrimFunc(rest[:end], IsSpace); len(line) > 0 {
			return string(line[:min(len(line), longest)])
		}
	}
	return ""
}

// goesOnAsIOB wants a second line, since a sentence may end in "Jackie O" or "E-mail".
func (l lookAhead) goesOnAsIOB(first string) bool {
	second := l.next()
	return isIOBLine(second) || second == "" && strings.Contains(first, "\t")
}

// hasColumn reports whether one of the first lines is a header with the name.
func (l lookAhead) hasColumn(line, name string) bool {
	for range 5 {
		cells := strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(",;\t|", c) })
		if len(cells) > 1 && slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(strings.Trim(cell, ` "`), name) }) {
			return true
		}
		line = l.next()
	}
	return false
}

// bracketed recognises the formats that start with a bracket. A file that is
// named as text has to declare its markup.
func (l lookAhead) bracketed(first string, namedText bool) Format {
	const maxLines = 30
	for strings.HasPrefix(first, "*x*") { // the Penn Treebank's notice
		first = l.next()
	}
	if first == "" || !strings.Contains("{[(<", first[:1]) {
		return Detect
	}
	for start, lines := first, 1; ; lines++ {
		switch {
		case looksLikeJSON().MatchString(start):
			return JSONL
		case looksLikePenn().MatchString(start):
			return Penn
		case looksLikeHTML().MatchString(start) || !namedText && looksLikeFragment().MatchString(start):
			return HTML
		case looksLikeXML().MatchString(start) && (lines > 1 || !strings.HasSuffix(start, "?>")), !namedText && looksLikeElement().MatchString(start):
			return XML
		}
		// Prose in brackets closes them, and then a pipe need not be waited for.
		isOpen := start[0] == '<' && !namedText || strings.HasPrefix(start, "<?") ||
			strings.Count(start, "(") > strings.Count(start, ")") || strings.Trim(start, "[{\n") == ""
		if !isOpen || lines == maxLines {
			return Detect
		}
		next := l.next()
		if next == "" {
			return Detect
		}
		start += "\n" + next
	}
}
