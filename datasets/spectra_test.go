package datasets_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/nmfkit/nmfkit/datasets"
)

func jcampFile(table string) string {
	return "##TITLE= run\n##JCAMP-DX=4.24 $$ made up\n##XUNITS=1/CM\n##YUNITS=ABSORBANCE\n##XFACTOR=1\n##YFACTOR=0.5\n" +
		"##FIRSTX=20\n##LASTX=13\n##NPOINTS=8\n" + table + "\n##END=\n"
}

func TestEveryFormOfJCAMPGivesTheSameSpectrum(t *testing.T) {
	const steps = "##XYDATA=(X++(Y..Y))\n"
	for name, table := range map[string]string{
		"AFFN":           steps + "20 10 12 14 16\n16, -52, -52, -52, 0",
		"exponents":      steps + "2.0E+01 1.0E+01 1.2e1 14 16\n16 -520E-01 -52 -52 0",
		"PAC":            steps + "20+10+12+14+16\n16-52-52-52+0",
		"SQZ":            steps + "20A0A2A4A6\n16e2e2e2@",
		"SQZ and DUP":    steps + "20A0A2A4A6\n16e2U@",
		"DIF":            steps + "20A0KKK\n17A6o8%%N2\n13@",
		"DIFDUP":         steps + "20A0KU\n17A6o8%TN2 $$ a remark\n13@",
		"DUP of a check": steps + "20A0KUo8\n16e2U@",
		"points":         "##XYPOINTS=(XY..XY)\n20,10;19,12 18, 14; 17,16\n16,-52 15,-52 14,-52 13,0",
		"decimal commas": "##XYPOINTS=(XY..XY)\n20,0, 10,0\n19,0, 12,0\n18,0, 14,0\n17,0, 16,0\n16,0, -52,0\n15,0, -52,0\n14,0, -52,0\n13,0, 0,0",
		"NTUPLES": "##NTUPLES=NMR\n##SYMBOL=X,R,I,N\n##UNITS=1/CM,,,\n##FIRST=20,,,\n##LAST=13,,,\n##FACTOR=1,0.5,9,1\n" +
			"##PAGE=N=1\n##DATA TABLE=(X++(R..R)), XYDATA\n20A0A2A4A6e2U@\n##PAGE=N=2\n##DATA TABLE=(X++(I..I)), XYDATA\n20AZ\n##END NTUPLES=NMR",
	} {
		t.Run(name, func(t *testing.T) {
			d := must(t)(openText(t, strings.ReplaceAll(jcampFile(table), "\n", "\r\n")))
			wantContent(t, d, "[run] [20 19 18 17 16 15 14 13] [5 6 7 8 -26 -26 -26 0]")
			if axis := d.Info().Columns.Axis; axis == nil || axis.Unit != "cm-1" || len(d.Info().Warnings) > 0 {
				t.Errorf("the axis is %v in %v", axis, d)
			}
		})
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(jcampFile(steps + "20A0A2A4A6e2U@"))
	wantShape(t, must(t)(openText(t, utf16)), 1, 8)
	for table, want := range map[string]string{
		steps + "20A0KKK\n17A7o8%%N2": "check value 17",
		steps + "20A0KKK":             "4 values, but NPOINTS is 8",
		steps + "20As99999999999":     "goes past",
		steps + "20KKK":               "no value",
		steps + "20 1 2 x":            "line 11",
		"##XYDATA=(R++(A":             "is not read",
		"":                            "no spectrum",
	} {
		_, err := openText(t, jcampFile(table))
		wantError(t, err, want)
	}
}

func TestJCAMPWithSeveralBlocks(t *testing.T) {
	peaks := func(title, table string) string {
		return "##TITLE=" + title + "\n##PEAK TABLE=(XY..XY)\n" + table + "\n##END=\n"
	}
	linked := "##TITLE=all\n##JCAMP-DX=5\n##DATA TYPE=LINK\n" + peaks("a", "15,1 18,2") + peaks("b", "18,3 44,4") + "##END=\n"
	wantContent(t, must(t)(openText(t, linked)), "[a b] [15 18 44] [1 2 0; 0 3 4]")
	wantContent(t, must(t)(openText(t, linked, datasets.Variable("b"))), "[b] [18 44] [3 4]")
	_, err := openText(t, linked, datasets.Variable("c"))
	wantError(t, err, `"a", "b"`)
}

func TestFolderOfSpectra(t *testing.T) {
	const jcamp = "##TITLE=x\n##JCAMP-DX=4.24\n##FIRSTX=500\n##LASTX=504\n##NPOINTS=3\n##XYDATA=(X++(Y..Y))\n500GHI\n##END=\n"
	d := must(t)(datasets.Open(writeFiles(t,
		"s10.txt", "504\t6\n502\t5\n500\t4\n", "s2.csv", "nm;Abs\n500,0;1\n502,0;2\n504,01;3\n", "wet/s1.jdx", jcamp,
		"README.txt", "Made up.", "plot.png", "", ".hidden.txt", "")))
	wantContent(t, d, "[s2 s10 wet/s1] [500 502 504.01] [1 2 3; 4 5 6; 7 8 9] folder[. . wet]")

	counts := writeFiles(t, "a.tsv", "G1\t1\nG2\t2\nG3\t0\n__none\t9\n__two\t9\n", "b.tsv.gz", gzipped("G1\t3\nG2\t4\nG3\t5\n__none\t9\n__two\t9\n"))
	wantContent(t, must(t)(datasets.Open(counts)), "[a b] [G1 G2 G3] [1 2 0; 3 4 5]")

	const usual = "500 1\n502 2\n504 3\n"
	for _, names := range [][2]string{{"a.out", "b.out"}, {"a.001", "b.002"}, {"a", "b"}} {
		d = must(t)(datasets.Open(writeFiles(t, names[0], usual, names[1], usual, "notes.txt", "Made up.")))
		wantOutline(t, d, "2×3 sum=12 | columnAxis=500..504")
	}
	_, err := datasets.Open(writeFiles(t, "a.txt", "500 1\n503 2\n504 3\n", "b.txt", usual, "c.txt", usual, "d.txt", usual, "e.txt", "500 1\n502 2\n"))
	wantError(t, err, "not on one axis", `"a.txt" (3 points from 500 to 504; point 2 is 503)`, `"e.txt" (2 points`)
	_, err = datasets.Open(writeFiles(t, "a.txt", usual, "b.txt", usual, "log.txt", "All went well."))
	wantError(t, err, "log.txt", "move it out")

	wide := writeFiles(t, "a.txt", "nm,dark,signal\n500,1,7\n502,1,8\n", "b.txt", "nm,dark,signal\n500,2,5\n502,2,6\n")
	_, err = datasets.Open(wide)
	wantError(t, err, "a.txt", "datasets.DataColumns")
	wantContent(t, must(t)(datasets.Open(wide, datasets.DataColumns("signal"))), "[a b] [500 502] [7 8; 5 6]")
}
