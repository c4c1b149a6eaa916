package numberlib

import (
	"math/big"
	"math/bits"
	"slices"
)

// Trial division goes this far, and so settles every number below its square.
const maxTrialDivisor = 1 << 12

func isPrime(n int64) bool {
	if n < 2 || smallDivisor(uint64(n)) != 0 {
		return false
	}
	return n < maxTrialDivisor*maxTrialDivisor || big.NewInt(n).ProbablyPrime(0) // exact for 64 bits
}

// smallDivisor returns the least proper divisor of n that trial division finds, or 0.
func smallDivisor(n uint64) uint64 {
	for d := uint64(2); d <= maxTrialDivisor && d*d <= n; d += 1 + d%2 {
		if n%d == 0 {
			return d
		}
	}
	return 0
}

func factors(n int64) (found []int64) {
	size := uint64(n)
	if n < 0 {
		found, size = append(found, -1), -size
	}
	found = appendFactors(found, size)
	slices.Sort(found)
	return found
}

func appendFactors(found []int64, n uint64) []int64 {
	if n < 2 {
		return found
	}
	d := smallDivisor(n)
	if d == 0 {
		if isPrime(int64(n)) {
			return append(found, int64(n))
		}
		d = largeDivisor(n)
	}
	return appendFactors(appendFactors(found, d), n/d)
}

// largeDivisor returns a proper divisor of a composite n, by Pollard's rho: the
// sequence x → x²+c repeats modulo a factor of n long before it does modulo n.
func largeDivisor(n uint64) uint64 {
	for c := uint64(1); ; c++ {
		next := func(x uint64) uint64 {
			hi, lo := bits.Mul64(x, x)
			return (bits.Rem64(hi, lo, n) + c) % n
		}
		slow, fast, d := uint64(2), uint64(2), uint64(1)
		for d == 1 {
			slow, fast = next(slow), next(next(fast))
			d = gcd(max(slow, fast)-min(slow, fast), n)
		}
		if d != n {
			return d
		}
	}
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
