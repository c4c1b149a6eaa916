package onnx

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A config is what transformers says of a model in config.json.
type config struct {
	Architectures []string       `json:"architectures"`
	ModelType     string         `json:"model_type"`
	ProblemType   string         `json:"problem_type"`
	Labels        map[string]any `json:"id2label"` // numbers, if they were so in the training data
	Positions     int            `json:"max_position_embeddings"`
	GPTPositions  int            `json:"n_positions"`

	path string // "" if there is no such file
}

// is reports whether the name of the model's class has a part, as in BertForMaskedLM.
func (c *config) is(part string) bool {
	return slices.ContainsFunc(c.Architectures, func(name string) bool { return strings.Contains(name, part) })
}

func (c *config) labels(graph string) ([]string, error) {
	if c.path == "" {
		return nil, fmt.Errorf("%s has no config.json beside it, to name its labels in id2label", graph)
	} else if len(c.Labels) == 0 { // transformers leaves out its default
		return []string{"LABEL_0", "LABEL_1"}, nil
	}
	labels := make([]string, len(c.Labels))
	for i := range labels {
		switch label := c.Labels[strconv.Itoa(i)].(type) {
		case string, float64, bool:
			labels[i] = fmt.Sprint(label)
		}
		if labels[i] == "" {
			return nil, fmt.Errorf("%s: id2label has %d entries, but no label for %d", c.path, len(labels), i)
		}
	}
	return labels, nil
}

// positions returns how many tokens the model has positions for, or 0, and the
// number of the first. RoBERTa and its kin, with their 514, start from 2.
func (c *config) positions() (count, first int) {
	count = cmp.Or(c.Positions, c.GPTPositions)
	kin := strings.Contains(c.ModelType, "roberta") || slices.Contains([]string{"camembert", "mpnet", "longformer"}, c.ModelType)
	if count > 2 && (kin || count%64 == 2) {
		return count - 2, 2
	}
	return count, 0
}

// A sentenceConfig is what sentence-transformers adds to a folder.
type sentenceConfig struct {
	MaxLength int  `json:"max_seq_length"`
	Lower     bool `json:"do_lower_case"`

	pooling     string
	poolingFile string
	normalise   bool
	unsupported error // a module that only the graph could have done
}

var poolings = []string{"mean", "first", "last"}

func readSentenceConfig(f *folder) (c sentenceConfig, err error) {
	if _, err := f.decode("sentence_bert_config.json", &c); err != nil {
		return c, err
	}
	var modules []struct{ Path, Type string }
	list, err := f.decode("modules.json", &modules)
	if err != nil {
		return c, err
	}
	poolingFolder := "1_Pooling"
	for _, module := range modules {
		switch kind := module.Type[strings.LastIndexByte(module.Type, '.')+1:]; kind {
		case "Transformer":
		case "Pooling":
			poolingFolder = module.Path
		case "Normalize":
			c.normalise = true
		default:
			c.unsupported = fmt.Errorf("%s: the module %s is not supported; export the model with --library-name sentence_transformers, "+
				"which puts it into the graph", list, kind)
		}
	}
	var modes map[string]any
	if c.poolingFile, err = f.decode(filepath.Join(poolingFolder, "config.json"), &modes); err != nil {
		return c, err
	}
	var chosen []string
	for _, key := range slices.Sorted(maps.Keys(modes)) {
		if mode, ok := strings.CutPrefix(key, "pooling_mode_"); ok && modes[key] == true {
			chosen = append(chosen, mode)
		} else if key == "pooling_mode" && modes[key] != nil {
			chosen = append(chosen, strings.Trim(fmt.Sprint(modes[key]), "[]"))
		}
	}
	switch c.pooling = strings.Join(chosen, " and "); c.pooling {
	case "mean_tokens":
		c.pooling = "mean"
	case "cls_token", "cls":
		c.pooling = "first"
	case "lasttoken":
		c.pooling = "last"
	}
	return c, nil
}
