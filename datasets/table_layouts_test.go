package datasets_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/memory"
)

func TestInstrumentExports(t *testing.T) {
	block := tableOf("", 20, func(i int) string { return fmt.Sprintf("%d.0,%d.5", 400+i, i*i%7) })
	const settings = "TITLE,Run\nDATA TYPE,\nSYSTEM,Maker, model 7, rev. 1\nFIRSTX,400\nNPOINTS,20\n"
	for name, text := range map[string]string{
		"marked":           settings + "XYDATA\n" + block + "\n##### More\n[Comments]\nScans,3\n" + strings.Repeat("Key,word\n", 40),
		"gaps":             settings + "\n" + block + "\nOperator,me\nGain,4\n",
		"header":           settings + "Wavelength,Abs\n" + block + "\nRun,\nCollected: 1/2/2020\nStart (nm) 400\n",
		"header and units": settings + "\nWavelength,Abs\n[nm],[a.u.]\n" + block,
		"end mark":         "Date: today\nUser: me\nScans: 3\n>>>Begin<<<\n" + block + ">>>End<<<\n",
		"comments":         "#Time (s)=,1\n#Scans=,2\n#Mode=,Off\n#Acquired=,1 May\n" + block + "##END=\n",
	} {
		t.Run(name, func(t *testing.T) {
			for _, variant := range []string{text, strings.ReplaceAll(text, ",", "\t"), strings.NewReplacer(",", ";", ".", ",").Replace(text)} {
				wantOutline(t, must(t)(openText(t, variant)), "20×1 sum=51 | rowAxis=400..419")
			}
		})
	}
}

func TestWhereATableEnds(t *testing.T) {
	const table = "n,x,y\na,1,2\nb,3,4\n"
	d := must(t)(openText(t, table+"\nInstrument,ICP 7\nGain,4\nIn mg/L, dry, sieved\n"))
	wantOutline(t, d, "2×2 sum=10")
	if !strings.Contains(d.String(), "below the table: line 5") {
		t.Errorf("no note lists the text below the table: %v", d)
	}
	const second = table + "\nn,u,v\nc,5,6\nd,7,\"8\n"
	_, err := openText(t, strings.ReplaceAll(second, `"`, ""))
	wantError(t, err, "line 5", "datasets.LastLine(3)")
	wantOutline(t, must(t)(openText(t, second, datasets.LastLine(3))), "2×2 sum=10")
	sheet := workbook(t, [][]any{{"n", "x"}, {"a", 1}, {"b", 2}, {"c", 4}})
	wantOutline(t, must(t)(openText(t, sheet, datasets.LastLine(4))), "2×1 sum=3")

	// Rows are never taken for text below the table.
	for _, text := range []string{table + "\nc,5\n", "x,y\n1,2\n3,4\n\nblank,5\n", "x,y\n1,2\n3,4\nend\n5,6\n"} {
		_, err := openText(t, text)
		wantError(t, err, "line")
	}
}

func TestCellsBelowALimit(t *testing.T) {
	const text = "site;As;Cd;Hg\na;1,5;<0,02;< 0,1\nb;<LOD;0,05;<0,1\nc;2,5;n.d.;≤0,2\n"
	for fill, want := range map[datasets.Fill]string{
		datasets.AsHalfLimit: "[1.5 0.01 0.05; NaN 0.05 0.05; 2.5 NaN 0.1]",
		datasets.AsZero:      "[1.5 0 0; 0 0.05 0; 2.5 0 0]",
		datasets.AsMissing:   "[1.5 NaN NaN; NaN 0.05 NaN; 2.5 NaN NaN]",
	} {
		wantContent(t, must(t)(openText(t, text, datasets.BelowLimit(fill))), "[a b c] [As Cd Hg] "+want)
	}
	_, err := openText(t, "site,x,Hg\na,1,<0.1\nb,2,<0.1\n")
	wantError(t, err, `column "Hg"`, "datasets.BelowLimit")
	const classes = "x,age,state\n1,<5,ND\n2,5-9,SD\n3,5-9,SD\n"
	for _, opts := range []options{nil, {datasets.BelowLimit(datasets.AsZero)}} {
		wantContent(t, must(t)(openText(t, classes, opts...)), "[] [x] [1; 2; 3] age[<5 5-9 5-9] state[ND SD SD]")
	}
}

func TestLongTables(t *testing.T) {
	const text = "site,river,nm,value,when\nb,Elbe,10,1,May\nb,Elbe,9,2,June\na,Oder,10,4,July\n"
	d := must(t)(openText(t, text, datasets.Long("site", "nm", "value", datasets.AsMissing)))
	wantContent(t, d, "[b a] [9 10] [2 1; NaN 4] river[Elbe Oder]")
	d = must(t)(openText(t, text, datasets.Long("", "nm", "value", datasets.AsZero), datasets.RowNamesFrom("river", "site")))
	wantContent(t, d, "[Elbe b Oder a] [9 10] [2 1; 0 4]")
	wantOutline(t, d, "sparse=true | columnAxis=9..10")

	const repeated = text + "a,Oder,10,3,July\n"
	_, err := openText(t, repeated, datasets.Long("site", "nm", "value", datasets.AsMissing))
	wantError(t, err, "row 4", `("a", "10")`)
	d = must(t)(openText(t, repeated, datasets.Long("site", "nm", "value", datasets.AsZero)))
	wantOutline(t, d, "2×2 sum=10 | warnings=1")

	_, err = openText(t, "2\n3\n4\n1 1 5\n2 3 1\n", datasets.Long("1", "2", "3", datasets.AsZero))
	wantError(t, err, "4 cells", "cut short")

	values := measurements()
	spectralMap := tableOf("", 9*5, func(i int) string { return fmt.Sprint(i/15, ",", i/5%3, ",", 400.5+float64(i%5), ",", values(1)) })
	wantWarning(t, must(t)(openText(t, spectralMap)), `datasets.Long("", "3", "4"`, `datasets.RowNamesFrom("1", "2")`)
}

func TestGCT(t *testing.T) {
	const text = "#1.3\n2\t2\t1\t1\nid\tlength\ttime\tTotal\ndose\tna\t1\t2\n17\t900\t1\t1\n18\t800\t2\t2\n"
	d := must(t)(openText(t, text))
	wantContent(t, d, "[17 18] [time Total] [1 1; 2 2] length[900 800]")
	if got := fmt.Sprint(d.Info().Columns.Labels[0].Text); got != "[1 2]" {
		t.Errorf("the doses are %s", got)
	}
	wantWarning(t, must(t)(openText(t, strings.TrimSuffix(text, "18\t800\t2\t2\n"))), "cut short")
	_, err := openText(t, strings.Replace(text, "2\t2\t1", "2\t3\t1", 1))
	wantError(t, err, "line 2", "3 columns")

	const old = "#1.2\t\t\n1\t1\t\nName\tDescription\ts\ng\tna\t5\n"
	wantContent(t, must(t)(openText(t, old, datasets.LabelColumns("Description"))), "[g] [s] [5] Description[na]")
	wantContent(t, must(t)(openText(t, old, datasets.SkipLines(2), datasets.LabelColumns("2"))), "[g] [s] [5] Description[na]")
}

func TestGEOSeriesMatrix(t *testing.T) {
	const above = "!Series_title\t\"On \"nulls\"\"\n!Sample_characteristics_ch1\t\"age: 30\"\t\"age: 41\"\n!Sample_taxid_ch1\t\"9606\"\t\"9606\"\n" +
		"!series_matrix_table_begin\n\"ID_REF\"\t\"GSM1\"\t\"GSM2\"\n"
	const rows, end = "7892501\tnull\t\n7892502\t1.5\t2\n", "!series_matrix_table_end\n"
	d := must(t)(openText(t, gzipped(above+rows+end)))
	wantContent(t, d, "[7892501 7892502] [GSM1 GSM2] [NaN NaN; 1.5 2]")
	if got := fmt.Sprint(d.Info().Columns.Labels); got != "[{age [30 41] []}]" {
		t.Errorf("the samples' labels are %s", got)
	}
	_, err := openText(t, above+rows)
	wantError(t, err, "cut short")
	_, err = openText(t, above+end)
	wantError(t, err, "supplementary")
}

func TestTablesThatDoNotFitInMemory(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		opts options
	}{
		"commas":   {text: strings.Repeat("1,2,3,4,5,6,7,8\n", 500_000)},
		"spaces":   {text: strings.Repeat("1 2 3 4 5 6 7 8\n", 500_000)},
		"one line": {text: strings.Repeat("1 ", 300_000)},
		"long":     {tableOf("a,b,c", 3000, func(i int) string { return fmt.Sprint(i, ",", i, ",1") }), options{datasets.Long("a", "b", "c", datasets.AsMissing)}},
	} {
		t.Run(name, func(t *testing.T) {
			content := []byte(c.text)
			defer memory.Simulate(20e6)()
			_, err := datasets.ReadBytes(content, c.opts...)
			wantError(t, err, "GB of memory")
		})
	}
}
