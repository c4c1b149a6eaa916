package pipeline

import (
	"encoding/xml"
	"fmt"
	"math"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

func TestGenresSurviveOtherSentenceEnds(t *testing.T) {
	sentence := func(id, text string) *corpora.Sentence {
		return &corpora.Sentence{Text: text, Comments: []string{"# sent_id = " + id}}
	}
	gold := []*corpora.Sentence{sentence("email-1", "Hi Jo"), sentence("email-2", "Call me."), sentence("reviews-1", "Good. Cheap.")}
	system := []*corpora.Sentence{sentence("1", "Hi  Jo Call me."), sentence("2", "Good."), sentence("3", "Cheap.")}
	if got := byGenre(gold, system); len(got) != 2 || len(got["email"]) != 1 || len(got["reviews"]) != 2 {
		t.Errorf("got %v", got)
	}
}

func TestPlotPlacesPoints(t *testing.T) {
	svg := plot([]point{
		{name: "a", rate: 1e3, las: 70}, {name: "b", rate: 1e4, las: 75, published: true}, {name: "c", rate: 1e5, las: 80},
		{name: "unscored", rate: 1, las: math.NaN()},
	})
	var picture struct {
		Points []struct {
			Place  string `xml:"transform,attr"`
			Circle struct {
				Fill string `xml:"fill,attr"`
			} `xml:"circle"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal(svg, &picture); err != nil || len(picture.Points) != 3 {
		t.Fatalf("got %d points, and the error %v", len(picture.Points), err)
	}
	var x, y [3]float64
	for i, p := range picture.Points {
		if _, err := fmt.Sscanf(p.Place, "translate(%f %f)", &x[i], &y[i]); err != nil {
			t.Fatal(err)
		}
		if hollow := p.Circle.Fill == ""; hollow != (i == 1) {
			t.Errorf("point %d: only the published one must be hollow", i)
		}
	}
	if x[0] >= x[2] || y[0] <= y[2] || math.Abs(x[0]+x[2]-2*x[1]) > 0.3 || math.Abs(y[0]+y[2]-2*y[1]) > 0.3 {
		t.Errorf("the points are at %v, %v, and not evenly along a rising line", x, y)
	}
}
