package datasets_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// outline describes data in one line: its shape, sum, missing cells, first names, labels and axes.
func outline(d *nmfkit.Data) string {
	sum, missing := 0.0, 0
	d.DoNonZero(func(_, _ int, v float64) {
		if math.IsNaN(v) {
			missing++
		} else {
			sum += v
		}
	})
	rows, cols := d.Dims()
	text := fmt.Sprintf("%d×%d sum=%.9g missing=%d sparse=%t warnings=%d", rows, cols, sum, missing, d.IsSparse(), len(d.Info().Warnings))
	for side, dimension := range map[string]nmfkit.Dimension{"row": d.Info().Rows, "column": d.Info().Columns} {
		text += fmt.Sprintf(" %ss=%s", side, strings.Join(dimension.Names[:min(3, len(dimension.Names))], ","))
		var labels []string
		for _, l := range dimension.Labels {
			labels = append(labels, l.Name)
		}
		text += fmt.Sprintf(" %sLabels=%s", side, strings.Join(labels, ","))
		if axis := dimension.Axis; axis != nil {
			text += fmt.Sprintf(" %sAxis=%g..%g", side, axis.Values[0], axis.Values[len(axis.Values)-1])
		}
	}
	return text
}

// wantOutline checks the parts of the outline that want lists, between bars. Unless it counts the warnings, there are none.
func wantOutline(t testing.TB, d *nmfkit.Data, want string) {
	t.Helper()
	if !strings.Contains(want, "warnings=") {
		want += " | warnings=0"
	}
	got := " " + outline(d) + " "
	for part := range strings.SplitSeq(want, " | ") {
		if !strings.Contains(got, " "+part+" ") {
			t.Errorf("the data lacks %q:%s\n%v", part, got, d)
		}
	}
}

func wantWarning(t testing.TB, d *nmfkit.Data, parts ...string) {
	t.Helper()
	if !slices.ContainsFunc(d.Info().Warnings, func(warning string) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(warning, part) })
	}) {
		t.Errorf("no warning has all of %q: %v", parts, d)
	}
}

func TestTablesModelledOnPublicFiles(t *testing.T) {
	const (
		counts  = "8×4 sum=2702"
		genes   = counts + " | rows=G0,G1,G2 | rowLabels=Chr,Start,End,Strand,Length"
		aerosol = "30×5 sum=464.915 | columns=Al,Na,SO4"
		months  = "3×2 | rows=2020-01-15,2020-02-15,2020-03-15"
		ratings = "8×5 sum=76 missing=14 sparse=false"
	)
	long := func(row, column, value string) options {
		return options{datasets.Long(row, column, value, datasets.AsMissing)}
	}
	for _, c := range []struct {
		file, want string
		opts       options
	}{
		{"numeric-geneid/counts.tsv", counts + " | rows=100287102,653635,102466751", nil},
		{"featurecounts/single_exon.txt", genes, nil},
		{"featurecounts/multi_exon.txt", genes, nil},
		{"htseq-summary-rows/counts.tsv", counts + " | columnLabels=__no_feature,__ambiguous,__too_low_aQual,__not_aligned,__alignment_not_unique", nil},
		{"htseq-summary-rows/counts.tsv", "13×4 sum=10687707", options{datasets.LabelRows()}},
		{"gct-metadata/v12_na.gct", counts + " missing=0 | rowLabels=Description", nil},
		{"gct-metadata/v13.gct", counts + " | rowLabels=symbol,entrez | columnLabels=dose,hours", nil},
		{"time-restarts/emg.csv", "6×3 sum=8.1 | rowLabels=time", nil},
		{"pmf-time-columns/ymd.csv", aerosol + " | rowLabels=Year,Month,Day,Hour", nil},
		{"pmf-time-columns/igor_seconds.txt", aerosol + " | rowAxis=3.6922176e+09..3.69223506e+09", nil},
		{"paired-xy-columns/uvvis.csv", "40×3 sum=51.1479 | columns=a,b,c | rowAxis=800..761", nil},
		{"raman-map-xy/map.txt", "9×6 sum=29275 | rowLabels=column 1,column 2 | columnAxis=400.5..449.2", nil},
		{"r-frame-time-column/emg.rds", "6×3 sum=7.3 | rows=1,2,3 | columns=TA,SO,GM", nil},
		{"r-frame-time-column/emg.rds", "6×2 | rowLabels=time,SO", options{datasets.RowNames(""), datasets.LabelColumns("time", "SO")}},
		{"r-frame-time-column/emg.rds", "6×4 sum=28.3", options{datasets.DataColumns("time")}},
		{"r-time-columns/hms.rds", "2×2 | rows=01:00:00,02:00:00", nil},
		{"r-time-columns/hms.rds", "2×3 sum=10810", options{datasets.DataColumns("t")}},
		{"r-time-columns/posix_tz.rds", "rows=2020-01-01T00:30:00+09:00,2020-01-02T00:30:00+09:00", nil},
		{"r-time-columns/posix_frac.rds", "rows=2020-01-01T00:00:00Z,2020-01-01T00:00:00.25Z,2020-01-01T00:00:00.5Z", nil},
		{"xlsx-date-formats/d00.xlsx", months, nil},
		{"xlsx-date-formats/d01.xlsx", months, nil},
		{"xlsx-date-formats/d03.xlsx", months, nil},
		{"xlsx-date-formats/d04.xlsx", months, nil},
		{"xlsx-date-formats/d07.xlsx", months, nil},
		{"xlsx-date-formats/b31Month.xlsx", months, nil},
		{"xlsx-date-formats/b58Month.xlsx", months, nil},
		{"xlsx-date-formats/unit.xlsx", "3×2 sum=19.5", nil},
		{"long-format/ratings.csv", ratings + " | columns=10,20,35", long("userId", "movieId", "rating")},
		{"long-format/ratings_text_ids.csv", ratings + " | rows=u1,u2,u3", long("user", "item", "value")},
		{"long-format/ratings.dat", ratings, long("1", "2", "3")},
		{"long-format/docword.txt", "8×90 sum=76 missing=0 sparse=true", options{datasets.Long("1", "2", "3", datasets.AsZero)}},
		{"overlap-wavelength-header/library.csv", "5×20 sum=51573 | columns=400.5,410.2,419.9 | rowLabels=Class", nil},
		{"two-column-row-key/catalogue.csv", "8×3 sum=718 | rows=C>A ACA,C>A ACG,C>A CCA", nil},
		{"word-called-date/dtm.csv", "6×9 sum=64", nil},
		{"jcamp-xydata/ir.jdx", "1×20 sum=9.497 | columnAxis=400..419", nil},
		{"geo-series-matrix/GSE0_series_matrix.txt", "8×4 sum=192.8862 | rows=100_at,101_at,102_at | columns=GSM100,GSM101,GSM102", nil},
		{"folder-of-spectra/spectra", "3×6 sum=81.8 | rows=s1,s2,s3 | columnAxis=500..510", nil},
		{"below-limit/conc.csv", "30×5 | missing=4", options{datasets.BelowLimit(datasets.AsMissing)}},
		{"below-limit/conc.csv", "30×5 | missing=0", options{datasets.BelowLimit(datasets.AsHalfLimit)}},
		{"sentinel-999/conc.csv", "30×5 | missing=2", options{datasets.Missing("-999")}},
		{"../mixtures/unranked/baton-rouge-uncertainties.csv", "307×41 | rowLabels=", nil},
		// The warning is of TNMOC, which is the sum of the other species.
		{"../mixtures/unranked/baton-rouge-concentrations.csv", "307×41 | rowLabels= | warnings=1", nil},
	} {
		t.Run(c.file, func(t *testing.T) {
			wantOutline(t, must(t)(datasets.Open(testenv.Path(t, "cases/"+c.file), c.opts...)), c.want)
		})
	}
}

func TestAdviceOnTablesModelledOnPublicFiles(t *testing.T) {
	for file, want := range map[string]string{
		"long-format/ratings.csv":          `datasets.Long("userId", "movieId", "rating", datasets.AsMissing)`,
		"long-format/ratings_text_ids.csv": `datasets.Long("user", "item", "value", datasets.AsMissing)`,
		"long-format/ratings.dat":          `datasets.Long("1", "2", "3", datasets.AsMissing)`,
		"sentinel-999/conc.csv":            `datasets.Missing("-999")`,
	} {
		wantWarning(t, must(t)(datasets.Open(testenv.Path(t, "cases/"+file))), want)
	}
	for file, want := range map[string]string{
		"long-format/docword.txt": `datasets.Long("1", "2", "3", datasets.AsZero)`,
		"below-limit/conc.csv":    "datasets.BelowLimit",
		"limits/wide.xlsx":        "99%",
	} {
		_, err := datasets.Open(testenv.Path(t, "cases/"+file))
		wantError(t, err, want)
	}
}
