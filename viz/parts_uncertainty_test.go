package viz_test

import (
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func withUncertainty(m *nmfkit.Model) *nmfkit.Model {
	nmfkit.Must(m.Uncertainty())
	return m
}

func TestChartsDrawTheUncertaintyOnceTheModelHasIt(t *testing.T) {
	const explanation = "where the truth is likely to lie"
	tones, named := fitted(twoTones(), 2), fitted(scene(4, 5, 7, 3), 3)
	charts := func() map[string]viz.Chart {
		return map[string]viz.Chart{
			"curves": viz.Components(tones), "amounts": viz.Activations(tones), "bars": viz.Components(named),
		}
	}
	before := map[string]string{}
	for name, chart := range charts() {
		_, before[name] = saved(t, "chart.svg", chart)
		if strings.Contains(chart.String(), explanation) {
			t.Errorf("%s: a chart worked out the uncertainty", name)
		}
	}
	withUncertainty(tones)
	withUncertainty(named)
	for name, chart := range charts() {
		wantIn(t, chart.String(), explanation)
		if _, after := saved(t, "chart.svg", chart); strings.Count(after, "<path") <= strings.Count(before[name], "<path") {
			t.Errorf("%s: no band is drawn", name)
		}
	}
	wantIn(t, viz.Summary(named).String(), "Well determined")
	wantIn(t, viz.Mixtures(named).String(), "band round a share")
	if overlay := viz.Overlay(viz.Components(tones), viz.Components(tones)); strings.Contains(overlay.String(), explanation) {
		t.Error("an overlay explains bands that it leaves out")
	}
}
