package automaton

import "strings"

// A flag is a flag diacritic such as @U.CASE.GEN@: a symbol that matches no
// text, but sets or tests a feature along the path.
type flag struct {
	operator byte
	feature  int
	value    int32 // from 1, or 0 for none; for E, the feature to compare with
}

func splitFlag(name string) (operator byte, feature, value string, ok bool) {
	if len(name) < len("@C.F@") || name[0] != '@' || name[2] != '.' || name[len(name)-1] != '@' {
		return 0, "", "", false
	}
	feature, value, _ = strings.Cut(name[3:len(name)-1], ".")
	operators := "PNRDCUE"
	if value == "" {
		operators = "RDC"
	}
	return name[1], feature, value, feature != "" && strings.IndexByte(operators, name[1]) >= 0
}

func isFlag(name string) bool {
	_, _, _, ok := splitFlag(name)
	return ok
}

// parseFlags reads the flags with which names begins, and counts their features.
func parseFlags(names []string) (flags []flag, featureCount int) {
	features, values := map[string]int{}, map[string]int{"": 0}
	number := func(numbers map[string]int, name string) int {
		if _, ok := numbers[name]; !ok {
			numbers[name] = len(numbers)
		}
		return numbers[name]
	}
	for _, name := range names {
		operator, feature, value, ok := splitFlag(name)
		if !ok {
			break
		}
		operands := values
		if operator == 'E' {
			operands = features
		}
		flags = append(flags, flag{operator, number(features, feature), int32(number(operands, value))})
	}
	return flags, len(features)
}

// apply returns the feature's value after the flag, and whether the path may go
// on. A setting is 0 for unset, a value, or its negative for "anything but".
func (f flag) apply(settings []int32, dialect Dialect) (int32, bool) {
	current := settings[f.feature]
	compatible := current == f.value || current < 0 && current != -f.value
	switch f.operator {
	case 'P':
		return f.value, true
	case 'N':
		return -f.value, true
	case 'C':
		return 0, true
	case 'U':
		return f.value, current == 0 || compatible
	case 'E':
		return current, current == settings[f.value]
	case 'R':
		if f.value == 0 {
			return current, current != 0
		}
		return current, current == f.value
	}
	switch { // D
	case f.value == 0:
		return current, current == 0
	case dialect == Foma:
		return current, !compatible
	}
	return current, current != f.value
}
