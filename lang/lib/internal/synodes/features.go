package synodes

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

// featuresOf reads a map, or null for no features.
func featuresOf(c *lang.Call, v lang.Value) (features depparse.Features, err error) {
	if v.IsNull() {
		return nil, nil
	}
	if v.Map() == nil {
		return nil, fmt.Errorf("features are given in a map, not in a value of type %s", v.Type())
	}
	for name, value := range v.Map().All() {
		features = append(features, depparse.Feature{Name: c.Text(name), Value: c.Text(value)})
	}
	return features, stateOf(c.Thread).check(features...)
}

func featureMap(t *lang.Thread, features depparse.Features) lang.Value {
	m := lang.NewMap(lang.TypeNamed("mapss"))
	for _, f := range features {
		m.Set(t, lang.String(f.Name), lang.String(f.Value))
	}
	return m.Value()
}

func joined(features depparse.Features, quote func(string) string) string {
	items := make([]string, len(features))
	for i, f := range features {
		items[i] = quote(f.Name) + ":" + quote(f.Value)
	}
	return strings.Join(items, ",")
}

// bracketed returns ['a':'b'], quoted as in a container, or "" for no features.
func bracketed(features depparse.Features) string {
	if len(features) == 0 {
		return ""
	}
	return "[" + joined(features, func(s string) string {
		list := lang.VectorOf([]string{s}).String()
		return list[1 : len(list)-1]
	}) + "]"
}

func jsonObject(features depparse.Features) string { return "{" + joined(features, jsonString) + "}" }

func jsonString(s string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always can be
	return strings.TrimSuffix(out.String(), "\n")
}
