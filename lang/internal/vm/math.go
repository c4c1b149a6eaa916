package vm

import "math"

// A RealFunction is a mathematical function of one number.
type RealFunction struct {
	Name, Help string
	Fn         func(float64) float64
}

// RealFunctions are both functions and methods of numbers and vectors.
var RealFunctions = []RealFunction{
	{"abs", "the absolute value", math.Abs},
	{"acos", "the arc cosine", math.Acos},
	{"acosh", "the inverse hyperbolic cosine", math.Acosh},
	{"asin", "the arc sine", math.Asin},
	{"asinh", "the inverse hyperbolic sine", math.Asinh},
	{"atan", "the arc tangent", math.Atan},
	{"atanh", "the inverse hyperbolic tangent", math.Atanh},
	{"cbrt", "the cube root", math.Cbrt},
	{"ceil", "the nearest whole number that is not smaller", math.Ceil},
	{"cos", "the cosine", math.Cos},
	{"cosh", "the hyperbolic cosine", math.Cosh},
	{"degree", "an angle in radians as degrees", func(x float64) float64 { return x * 180 / math.Pi }},
	{"erf", "the error function", math.Erf},
	{"erfc", "one minus the error function", math.Erfc},
	{"exp", "e to this power", math.Exp},
	{"exp2", "2 to this power", math.Exp2},
	{"expm1", "e to this power, minus 1", math.Expm1},
	{"floor", "the nearest whole number that is not greater", math.Floor},
	{"lgamma", "the natural logarithm of the gamma function", func(x float64) float64 { y, _ := math.Lgamma(x); return y }},
	{"ln", "the natural logarithm", math.Log},
	{"log", "the logarithm to base 10", log10},
	{"log1p", "the natural logarithm of 1 plus this", math.Log1p},
	{"log2", "the logarithm to base 2", math.Log2},
	{"logb", "the binary exponent", math.Logb},
	{"nearbyint", "the nearest whole number; a half goes to the even one", math.RoundToEven},
	{"radian", "an angle in degrees as radians", func(x float64) float64 { return x * math.Pi / 180 }},
	{"rint", "the nearest whole number; a half goes to the even one", math.RoundToEven},
	{"round", "the nearest whole number; a half goes away from zero", math.Round},
	{"sin", "the sine", math.Sin},
	{"sinh", "the hyperbolic sine", math.Sinh},
	{"sqrt", "the square root", math.Sqrt},
	{"tan", "the tangent", math.Tan},
	{"tanh", "the hyperbolic tangent", math.Tanh},
	{"tgamma", "the gamma function", math.Gamma},
	{"trunc", "the whole part", math.Trunc},
}

// log10 is exact for powers of ten, which math.Log10 is not.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); x > 0 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

// MathFunction returns the real function of that name, or nil.
func MathFunction(name string) func(float64) float64 {
	for _, f := range RealFunctions {
		if f.Name == name {
			return f.Fn
		}
	}
	return nil
}

// Of applies f to a number, or to each number in a container.
func (f RealFunction) Of(t *Thread, v Value) Value {
	switch {
	case isContainer(v):
		return t.mapElements(v, func(_, x Value) Value { return f.Of(t, x) })
	case f.Name == "abs" && v.Kind() == IntKind:
		return Int(max(v.n, -v.n))
	}
	if exact, ok := v.Data().(interface{ Abs() Value }); ok && f.Name == "abs" {
		return exact.Abs()
	}
	return Float(f.Fn(t.Convert(v, FloatType).Float()))
}
