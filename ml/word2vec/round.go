package word2vec

import "context"

// The text is cut into pieces, and a round of pieces is dealt into batches like
// cards. Words come in bursts; this way a burst is spread over many batches, and
// its later steps see what the earlier ones did.
const pieceWords, roundWords = 128, 1 << 20

func (t *trainer) epoch(ctx context.Context, corpus Corpus) error {
	var encoded [][]int32
	err := corpus.read(ctx, t.Workers, func(chunks [][]byte) error {
		for len(encoded) < len(chunks) {
			encoded = append(encoded, nil)
		}
		t.crew.Do(len(chunks), func(_, i int) { encoded[i] = t.encode(encoded[i][:0], chunks[i]) })
		for _, words := range encoded[:len(chunks)] {
			for len(words) > 0 {
				if words = t.round.add(words); t.round.words >= roundWords {
					if err := t.learnRound(ctx); err != nil {
						return err
					}
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return t.learnRound(ctx)
}

// A round is text that waits to be trained on.
type round struct {
	text      []int32
	ends      []int // of the finished pieces in text
	words     int   // in those, not counting line ends
	openWords int   // in the piece after them
}

// add takes words until it has finished a piece, and returns the rest. A piece
// ends with a line, unless that would make it twice as long as it should be.
func (r *round) add(words []int32) []int32 {
	text, open := r.text, r.openWords
	for i, word := range words {
		if word != lineEnd {
			text, open = append(text, word), open+1
		} else if open > 0 && text[len(text)-1] != lineEnd {
			text = append(text, word)
		}
		if open >= pieceWords && word == lineEnd || open == 2*pieceWords {
			r.text, r.ends, r.words, r.openWords = text, append(r.ends, len(text)), r.words+open, 0
			return words[i+1:]
		}
	}
	r.text, r.openWords = text, open
	return nil
}

// take empties the round. The pieces are valid until the next add.
func (r *round) take() (pieces [][]int32, words int) {
	start := 0
	for _, end := range append(r.ends, len(r.text)) {
		pieces, start = append(pieces, r.text[start:end]), end
	}
	words = r.words + r.openWords
	*r = round{text: r.text[:0], ends: r.ends[:0]}
	return pieces, words
}

func (t *trainer) learnRound(ctx context.Context) error {
	pieces, words := t.round.take()
	n := (words + t.batchWords - 1) / t.batchWords
	for i := range n {
		if i == len(t.batches) {
			t.batches = append(t.batches, new(batch))
		}
		b, r := t.batches[i], newRandom(t.Seed, t.started)
		b.pieces, b.seed, b.rate = b.pieces[:0], r.next(), float32(t.rate())
		for p := i; p < len(pieces); p += n {
			b.pieces = append(b.pieces, pieces[p])
		}
		t.started, t.done = t.started+1, t.done+int64((i+1)*words/n-i*words/n)
	}

	batches := t.batches[:n]
	t.crew.Do(n, func(worker, i int) {
		if t.workers[worker].plan(batches[i]); t.LockFree && ctx.Err() == nil {
			t.workers[worker].learnAtOnce(batches[i])
		}
	})
	for i := 0; i < n && !t.LockFree && ctx.Err() == nil; i++ {
		if t.phased {
			t.learnInPhases(batches[i])
		} else {
			t.workers[0].learnAtOnce(batches[i])
		}
	}
	t.report()
	return ctx.Err()
}
