package main

import (
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/word2vec"
)

func word2vecQueries() []*cobra.Command {
	neighbours := newSearchVectorsCommand("neighbours VECTORS [QUERY…]",
		"List the words nearest to a word, or to a sum such as 'king - man + 0.5*woman'", (*word2vec.Model).Neighbours)
	neighbours.Aliases = []string{"neighbors", "distance"}
	analogy := newSearchVectorsCommand("analogy VECTORS ['A B C'…]", "List the words that are to C as B is to A",
		func(m *word2vec.Model, query string, n int) ([]word2vec.Neighbour, error) {
			w := strings.Fields(query)
			if len(w) != 3 {
				return nil, fmt.Errorf("an analogy needs three words, not %q", query)
			}
			return m.Nearest([]word2vec.Term{{Word: w[0], Weight: -1}, {Word: w[1], Weight: 1}, {Word: w[2], Weight: 1}}, n)
		})
	analogy.Aliases = []string{"word-analogy"}
	return []*cobra.Command{
		neighbours, analogy, newSimilarityCommand(), newAccuracyCommand(), newClassesCommand(),
		newConvertVectorsCommand(), newServeVectorsCommand(),
	}
}

// withVectors loads the file that the first argument names, and passes the others on.
func withVectors(run func(*cobra.Command, *word2vec.Model, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		m, err := word2vec.Load(args[0])
		if err != nil {
			return err
		}
		return run(cmd, m, args[1:])
	}
}

func newSearchVectorsCommand(use, short string, search func(*word2vec.Model, string, int) ([]word2vec.Neighbour, error)) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short, Args: cobra.MinimumNArgs(1),
		Long: short + `.
With no query, it reads one a line from standard input, up to a line EXIT. It
prints the query, a rank, a word and its cosine, with tabs between. A query that
fails is reported, the others are answered, and the exit status is 1.`,
	}
	n := cmd.Flags().UintP("count", "n", 10, "list `N` words")
	cmd.RunE = withVectors(func(cmd *cobra.Command, m *word2vec.Model, queries []string) error {
		var failed error
		answer := func(w io.Writer, place, query string) error {
			query = strings.Join(strings.FieldsFunc(query, func(c rune) bool { return c <= ' ' }), " ")
			found, err := search(m, query, int(min(*n, 1<<30)))
			if err != nil {
				cmd.PrintErrf("athanor: %s%v\n", place, err)
				failed = exitStatus(1)
			}
			for i, neighbour := range found {
				if _, err := fmt.Fprintf(w, "%s\t%d\t%s\t%f\n", query, i+1, neighbour.Word, neighbour.Cosine); err != nil {
					return err
				}
			}
			return nil
		}
		if cmd.Name() == "analogy" && len(queries) == 3 && !strings.Contains(queries[0], " ") {
			queries = []string{strings.Join(queries, " ")}
		}
		var err error
		for i := 0; i < len(queries) && err == nil; i++ {
			err = answer(cmd.OutOrStdout(), "", queries[i])
		}
		if len(queries) == 0 {
			err = answerLines(cmd.OutOrStdout(), "-", func(w io.Writer, line *textfile.Reader) error {
				switch strings.TrimSpace(line.Text()) {
				case "":
					return nil
				case "EXIT":
					return io.EOF
				}
				return answer(w, fmt.Sprintf("%s:%d: ", line.Name(), line.Line()), line.Text())
			})
		}
		if err != nil {
			return err
		}
		return failed
	})
	return cmd
}

func newSimilarityCommand() *cobra.Command {
	return &cobra.Command{
		Use: "similarity VECTORS A B", Short: "Print the cosine between two words", Args: cobra.ExactArgs(3),
		RunE: withVectors(func(cmd *cobra.Command, m *word2vec.Model, words []string) error {
			cosine, err := m.Similarity(words[0], words[1])
			if err == nil {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "%f\n", cosine)
			}
			return err
		}),
	}
}

func newAccuracyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "accuracy VECTORS [LIMIT] < ANALOGIES", Aliases: []string{"compute-accuracy"},
		Short: "Score the vectors on analogies",
		Long: `Score the vectors on analogies: four words a line, under lines ": section".
With LIMIT, only that many words from the start of the vocabulary take part. As in
the original tool, the first five sections count as semantic.`,
		Args: cobra.RangeArgs(1, 2),
	}
	questions := cmd.Flags().String("questions", "-", "read the analogies from `file`")
	cmd.RunE = withVectors(func(cmd *cobra.Command, m *word2vec.Model, args []string) error {
		limit, err := strconv.ParseUint(append(args, "0")[0], 10, 31)
		if err != nil {
			return usageError{fmt.Errorf("LIMIT is a number of words, not %q; give a file of analogies with --questions", args[0])}
		}
		sections, err := word2vec.ReadAnalogies(*questions)
		if err != nil {
			return err
		}
		scores, err := m.Accuracy(cmd.Context(), sections, int(limit))
		if err != nil {
			return err
		}
		_, err = io.WriteString(cmd.OutOrStdout(), analogyReport(sections, scores))
		return err
	})
	return cmd
}

func analogyReport(sections []word2vec.Section, scores []word2vec.AnalogyScore) string {
	const semanticSections = 5
	percent := func(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }
	accuracy := func(s word2vec.AnalogyScore) float64 { return percent(s.Correct, s.Asked) }
	var report strings.Builder
	var all, semantic, syntactic word2vec.AnalogyScore
	for i, score := range scores {
		kind := &semantic
		if i >= semanticSections {
			kind = &syntactic
		}
		for _, sum := range []*word2vec.AnalogyScore{&all, kind} {
			sum.Total, sum.Asked, sum.Correct = sum.Total+score.Total, sum.Asked+score.Asked, sum.Correct+score.Correct
		}
		fmt.Fprintf(&report, "%s:\nACCURACY TOP1: %.2f %%  (%d / %d)\n", sections[i].Name, accuracy(score), score.Correct, score.Asked)
		fmt.Fprintf(&report, "Total accuracy: %.2f %%   Semantic accuracy: %.2f %%   Syntactic accuracy: %.2f %% \n",
			accuracy(all), accuracy(semantic), accuracy(syntactic))
	}
	fmt.Fprintf(&report, "Questions seen / total: %d %d   %.2f %% \n", all.Asked, all.Total, percent(all.Asked, all.Total))
	return report.String()
}

func newClassesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "classes VECTORS N", Short: "Sort the words into N classes, and print each with its class", Args: cobra.ExactArgs(2),
		RunE: withVectors(func(cmd *cobra.Command, m *word2vec.Model, args []string) error {
			n, err := strconv.Atoi(args[0])
			if err != nil || n < 1 {
				return usageError{fmt.Errorf("the number of classes must be at least 1, not %q", args[0])}
			}
			return writeResult(cmd.OutOrStdout(), "-", nil, func(w io.Writer) error { return m.WriteClasses(cmd.Context(), w, n) })
		}),
	}
}

func newConvertVectorsCommand() *cobra.Command {
	to := formatFlag{Format: "binary", choices: []string{"binary", "text", "glove"}}
	cmd := &cobra.Command{
		Use: "convert VECTORS OUTPUT", Short: "Write the vectors in another format", Args: cobra.ExactArgs(2),
		RunE: withVectors(func(cmd *cobra.Command, m *word2vec.Model, args []string) error {
			return writeResult(cmd.OutOrStdout(), args[0], cmd.Flags().Args()[:1], func(w io.Writer) error { return m.Write(w, word2vec.Format(to.Format)) })
		}),
	}
	cmd.Flags().Var(&to, "to", "output `format`: binary, text or glove")
	return cmd
}

func newServeVectorsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "serve VECTORS", Short: "Answer queries over HTTP, on this machine only", Args: cobra.ExactArgs(1),
		Long: `Answer queries over HTTP on 127.0.0.1, in JSON, until interrupted:

  /similarity?a=WORD&b=WORD
  /neighbours?q=EXPRESSION&n=10
  /vector?word=WORD

A URL or a posted form may have up to 8 KiB, and n may be up to 1000.`,
	}
	port := cmd.Flags().Uint16("port", 8642, "listen on this `port`; 0 picks a free one")
	cmd.RunE = withVectors(func(cmd *cobra.Command, m *word2vec.Model, _ []string) error {
		listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", *port))
		if err != nil {
			return err
		}
		ctx, stop := untilInterrupted(cmd.Context())
		defer stop()
		cmd.PrintErrf("Listening on http://%s\n", listener.Addr())
		return m.Serve(ctx, listener)
	})
	return cmd
}
