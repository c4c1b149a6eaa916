package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/depparse/draw"
	"github.com/athanor-nlp/athanor/internal/compress"
)

func newViewCommand() *cobra.Command {
	var flags treeFlags
	cmd := &cobra.Command{
		Use:   "view [INPUT...]",
		Short: "Draw dependency trees",
		Long: `Draw each sentence with its tree, tags and spans: in the terminal, as one SVG image,
or as one self-contained HTML page. Raw text is parsed on the way.
With no input, or with -, standard input is read.`,
		Example: `  echo 'Owls hunt mice.' | athanor view
  athanor search --to conllu 'iobj(#1,#2)' treebank.conllu | athanor view -o trees.html`,
		RunE: func(cmd *cobra.Command, args []string) error {
			named := map[string]draw.Format{".svg": draw.SVG, ".html": draw.HTML, ".htm": draw.HTML}
			name, _ := compress.Split(flags.output)
			extension := strings.ToLower(filepath.Ext(name))
			if flags.to.Format == "" && slices.Contains([]string{".png", ".jpg", ".jpeg", ".pdf", ".eps"}, extension) {
				return usageError{fmt.Errorf("view cannot write %s; write .svg, which most programs can convert, or .html", extension)}
			}
			format := cmp.Or(draw.Format(flags.to.Format), named[extension], draw.Text)
			return flags.run(cmd, args, func(out io.Writer) (report, error) { return draw.NewWriter(out, format) })
		},
	}
	flags.add(cmd, "text, svg or html (default: as the name after -o says, else text)", "text", "svg", "html")
	return cmd
}
