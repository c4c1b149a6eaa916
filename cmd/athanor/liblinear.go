package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/ml/linear"
)

func newLiblinearCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "liblinear",
		Short: "Train and apply linear classifiers, with LIBLINEAR's flags and files",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return usageError{errors.New("choose from train, predict, train-text and predict-text")}
		},
	}
	cmd.AddCommand(
		linearCommand("train [OPTION…] DATA [MODEL]", "Learn a model from a file in the LIBSVM format",
			linearTrainHelp, "s c e p n B R M w v C q j zero-based", 1, 2, linear.DefaultOptions(), (*linearRun).train),
		linearCommand("predict [OPTION…] DATA MODEL OUTPUT", "Apply a model to a file in the LIBSVM format",
			linearPredictHelp, "b q j zero-based", 3, 3, linear.DefaultOptions(), (*linearRun).predict),
		linearCommand("train-text [OPTION…] TEXTS MODEL", "Learn a text classifier from lines of a label, a tab and a text",
			linearTrainTextHelp, "s c e B R M w q j", 2, 2, linear.TextOptions(), (*linearRun).trainText),
		linearCommand("predict-text [OPTION…] MODEL [TEXTS]", "Label each line of a file with a text classifier",
			linearPredictTextHelp, "b t", 1, 2, linear.TextOptions(), (*linearRun).predictText),
	)
	return cmd
}

const linearTrainHelp = `MODEL defaults to DATA's base name with ".model".

  -s SOLVER     a number or its name in model files (default 1)
                   0  logistic regression, primal       7  the same, dual
                   2  squared-hinge SVM, primal         1  the same, dual
                   3  hinge SVM, dual                   4  Crammer and Singer's SVM
                   5  squared-hinge SVM, L1 penalty     6  logistic regression, L1 penalty
                  11  squared-error SVR, primal        12  the same, dual
                  13  absolute-error SVR, dual         21  one-class SVM
  -c COST       weight of the loss against the penalty (default 1)
  -e TOLERANCE  when to stop (default 0.1; 0.01 for 0, 2, 5, 6, 21; 0.0001 for 11)
  -p MARGIN     regression errors up to this are free (default 0.1)
  -n NU         share of outliers, for solver 21 (default 0.5)
  -B BIAS       add a constant feature of this value (default -1: none)
  -R            leave the bias out of the penalty; needs -B 1 and solver 0, 2, 5, 6 or 11
  -wLABEL F     multiply the cost of that class by F
  -M 0|1        one class against the rest (default), or against each other
  -v N          report N-fold cross-validation, and write no model
  -C            search for the best cost (and margin); solver 0, 2 (default) or 11
  -q            print results only
  -j N          use at most N cores (default: all); the model is the same
  --zero-based  feature indexes in DATA start at 0`

const linearPredictHelp = `OUTPUT gets a line for each example; "-" is standard output.

  -b 0|1        write each class's probability too (logistic regression only)
  -q            do not print the accuracy
  -j N          use at most N cores (default: all)
  --zero-based  feature indexes in DATA start at 0`

// A linearRun is one command line. LIBLINEAR's flags (-w-1 2) are beyond cobra.
type linearRun struct {
	*cobra.Command
	files   []string
	given   map[string]bool
	options linear.Options
	format  linear.Format
	folds   int

	probabilities bool
}

func linearCommand(use, short, help, flags string, least, most int, options linear.Options, run func(*linearRun) error) *cobra.Command {
	return &cobra.Command{
		Use: use, Short: short, Long: short + ".\n" + help,
		DisableFlagParsing: true, DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			r := &linearRun{Command: cmd, given: map[string]bool{}, options: options, folds: 5}
			err := r.parse(args, " "+flags+" h help ")
			switch {
			case r.given["h"] || r.given["help"]:
				return cmd.Help()
			case err != nil:
				return usageError{err}
			case len(r.files) < least || len(r.files) > most:
				return usageError{errors.New("the usage is: " + cmd.UseLine())}
			}
			if !r.given["q"] {
				r.options.Log = cmd.OutOrStdout()
			}
			r.options.Warn = func(message string) { cmd.PrintErrln("athanor: warning:", message) }
			return run(r)
		},
	}
}

func (r *linearRun) parse(args []string, known string) error {
	for ; len(args) > 0; args = args[1:] {
		name := strings.TrimPrefix(strings.TrimPrefix(args[0], "-"), "-")
		if name == args[0] || name == "" {
			r.files = append(r.files, args[0])
			continue
		}
		kind := name
		if _, err := strconv.Atoi(name[1:]); name[0] == 'w' && err == nil {
			kind = "w"
		}
		if !strings.Contains(known, " "+kind+" ") {
			return fmt.Errorf("unknown flag %s", args[0])
		}
		value := "1"
		switch r.given[name] = true; name {
		case "q", "C", "t", "h", "help":
			continue
		case "R", "zero-based":
		default:
			if len(args) == 1 {
				return fmt.Errorf("%s needs a value", args[0])
			}
			args = args[1:]
			value = args[0]
		}
		if err := r.set(name, value); err != nil {
			return err
		}
	}
	return nil
}

func (r *linearRun) set(name, value string) error {
	n, err := strconv.Atoi(value)
	switch name {
	case "zero-based":
		r.format.ZeroBased = true
	case "b":
		if r.probabilities = n == 1; err != nil || n < 0 || n > 1 {
			return fmt.Errorf("-b needs 0 or 1, not %q", value)
		}
	case "v":
		if r.folds = n; err != nil || n < 2 {
			return fmt.Errorf("-v needs at least 2 folds, not %q", value)
		}
	case "j":
		if err != nil || n < 1 {
			return fmt.Errorf("-j needs a number of cores, not %q", value)
		}
		runtime.GOMAXPROCS(min(n, runtime.GOMAXPROCS(0)))
	default:
		return r.options.Set(name, value)
	}
	return nil
}

func (r *linearRun) printf(format string, args ...any) { fmt.Fprintf(r.OutOrStdout(), format, args...) }

func (r *linearRun) train() error {
	if r.given["C"] && !r.given["s"] {
		r.options.Solver = linear.SquaredHinge
	}
	if err := r.options.Check(); err != nil {
		return usageError{err}
	}
	if r.given["C"] || r.given["v"] {
		return r.validate()
	}
	output := filepath.Base(r.files[0]) + ".model"
	if len(r.files) > 1 {
		output = r.files[1]
	} else if r.files[0] == "-" {
		return usageError{errors.New("name the model when the data come from standard input")}
	}
	return writeResult(r.OutOrStdout(), output, r.files[:1], func(w io.Writer) error {
		data, err := r.format.ReadFile(r.Context(), r.files[0])
		if err != nil {
			return err
		}
		model, err := linear.Train(r.Context(), data, r.options)
		if err == nil {
			_, err = model.WriteTo(w)
		}
		return err
	})
}

func (r *linearRun) validate() error {
	data, err := r.format.ReadFile(r.Context(), r.files[0])
	if err != nil {
		return err
	}
	if r.given["C"] {
		return r.tune(data)
	}
	score, err := linear.CrossValidate(r.Context(), data, r.options, r.folds)
	switch {
	case err != nil:
	case r.options.Solver.Regresses():
		r.printf("Cross Validation Mean squared error = %.6g\n", score.MeanSquaredError())
		r.printf("Cross Validation Squared correlation coefficient = %.6g\n", score.SquaredCorrelation())
	default:
		r.printf("Cross Validation Accuracy = %.6g%%\n", 100*score.Accuracy())
	}
	return err
}

func (r *linearRun) tune(data *linear.Data) error {
	if !r.given["c"] {
		r.options.Cost = -1
	}
	if !r.given["p"] {
		r.options.Margin = -1
	}
	r.printf("Doing parameter search with %d-fold cross validation.\n", r.folds)
	best, score, err := linear.Tune(r.Context(), data, r.options, r.folds)
	switch {
	case err != nil:
	case best.Solver.Regresses():
		r.printf("Best C = %.6g Best p = %.6g  CV MSE = %.6g\n", best.Cost, best.Margin, score.MeanSquaredError())
	default:
		r.printf("Best C = %.6g  CV accuracy = %.6g%%\n", best.Cost, 100*score.Accuracy())
	}
	return err
}

func (r *linearRun) predict() error {
	model, err := linear.Load(r.files[1])
	if err != nil {
		return err
	}
	var score linear.Score
	err = writeResult(r.OutOrStdout(), r.files[2], r.files[:2], func(w io.Writer) error {
		score, err = model.WritePredictions(r.Context(), w, r.format, r.files[0], r.probabilities)
		return err
	})
	switch {
	case err != nil || r.given["q"]:
	case model.Solver().Regresses():
		r.printf("Mean squared error = %.6g (regression)\n", score.MeanSquaredError())
		r.printf("Squared correlation coefficient = %.6g (regression)\n", score.SquaredCorrelation())
	default:
		r.printf("Accuracy = %.6g%% (%d/%d)\n", 100*score.Accuracy(), score.Correct, score.Total)
	}
	return err
}
