#!/usr/bin/env bash
# Makes the built-in English model. It needs athanor on PATH, and Debian's
# wordnet-base, wamerican{,-small,-large}, python3-zxcvbn, libtimezonemap-data and dict-gcide.
set -euo pipefail
export LC_ALL=C
[ $# = 5 ] || { echo "usage: $0 EWT-TRAIN EWT-DEV UNER-TRAIN UNER-DEV MODEL" >&2; exit 2; }
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# The treebank splits off the genitive, so those forms would never match.
athanor lexicon dump | grep -v '+Gen$' >"$work/forms.tsv"
go run -C "$(dirname "$0")" ./internal/mkwords >"$work/words.tsv"

# A narrow window groups words by how they are used, more than by their subject.
{
  zcat /usr/share/dictd/gcide.dict.dz
  grep -h '|' /usr/share/wordnet/data.* | cut -d'|' -f2
  for _ in 1 2 3; do zcat -f "$1" | sed -n 's/^# text = //p'; done
} | sed -E 's/\\[^\\]*\\//g; s/\[[^]]*\]//g' | tr A-Z a-z | tr -cs a-z ' ' >"$work/text"
for n in 48 400; do
  athanor word2vec -train "$work/text" -output "$work/classes" -classes $n -cbow 1 -size 64 -window 2 -min-count 4 -iter 5 -debug 0
  awk -v n=$n '{ print $1 "\tc" n "." $2 }' "$work/classes"
done >"$work/classes.tsv"

athanor train --train "$1" --dev "$2" --ner "$3" --ner-dev "$4" --epochs 50 -o "$5" \
  --word-list "$work/forms.tsv" --word-list "$work/words.tsv" --word-list "$work/classes.tsv"
