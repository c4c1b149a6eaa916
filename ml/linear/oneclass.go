package linear

import (
	"cmp"
	"math"
	"slices"
)

// oneClass follows Chou, Lin and Lin, "Dual coordinate-descent methods for linear
// one-class SVM and SVDD", 2020. It minimises ½‖w‖² for w = Σ αᵢxᵢ, where each α
// is in [0, 1] and they sum to ν·l. As the sum is fixed, variables move in
// pairs: each pass pairs those that most want to rise with those that most want
// to fall. It returns the threshold ρ, below which a score marks an outlier.
func (p *problem) oneClass(w []float64) (threshold float64) {
	const maxPasses = 1000
	type point struct {
		*example
		alpha, score float64
	}
	points := make([]point, len(p.examples))
	for i := range points {
		points[i] = point{example: &p.examples[i], alpha: min(max(p.Nu*float64(len(points))-float64(i), 0), 1)}
		p.add(w, points[i].example, points[i].alpha)
	}
	// rank lists the points that can rise and those that can fall, keenest first.
	var rising, falling []*point
	rank := func() (lowest, highest float64) {
		rising, falling = rising[:0], falling[:0]
		lowest, highest = math.Inf(1), math.Inf(-1)
		for i := range points {
			v := &points[i]
			if v.score = p.score(v.example, w); v.alpha < 1 {
				rising, lowest = append(rising, v), min(lowest, v.score)
			}
			if v.alpha > 0 {
				falling, highest = append(falling, v), max(highest, v.score)
			}
		}
		rising = slices.DeleteFunc(rising, func(v *point) bool { return v.score >= highest })
		falling = slices.DeleteFunc(falling, func(v *point) bool { return v.score <= lowest })
		slices.SortFunc(rising, func(a, b *point) int { return cmp.Compare(a.score, b.score) })
		slices.SortFunc(falling, func(a, b *point) int { return cmp.Compare(b.score, a.score) })
		return lowest, highest
	}

	passes, scratch := 0, make([]float64, len(w))
	lowest, highest := rank()
	for ; highest-lowest >= p.Tolerance && !p.cancelled(); lowest, highest = rank() {
		if passes == maxPasses {
			p.warnUnfinished("scaling the features may help")
			break
		}
		for i := range min(len(rising), len(falling), max(len(points)/10, 1)) {
			up, down := rising[i], falling[i]
			gap := p.score(down.example, w) - p.score(up.example, w)
			if gap <= 0 {
				continue
			}
			p.add(scratch, up.example, 1)
			distance := p.squaredNorm(up.example) + p.squaredNorm(down.example) - 2*p.score(down.example, scratch)
			p.add(scratch, up.example, -1)
			step := min(gap/max(distance, 1e-12), 1-up.alpha, down.alpha)
			up.alpha, down.alpha = up.alpha+step, down.alpha-step
			p.add(w, up.example, step)
			p.add(w, down.example, -step)
		}
		p.tick(&passes)
	}

	sum, free, support := 0.0, 0, 0
	for _, v := range points {
		if v.alpha > 0 {
			support++
		}
		if 0 < v.alpha && v.alpha < 1 {
			sum, free = sum+v.score, free+1
		}
	}
	switch {
	case free > 0:
		threshold = sum / float64(free)
	case finite(lowest):
		threshold = (lowest + highest) / 2
	default:
		threshold = highest
	}
	p.logEnd(passes, dot(w, w)/2)
	p.logf("nSV = %d\nrho = %f\n", support, threshold)
	return threshold
}
