package datasets_test

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func TestReadGivesWhatOpenGives(t *testing.T) {
	for _, name := range []string{"metals.csv", "sparse.rds", "csr.npz", "v7.mat", "hdf5/latest.h5ad.xz", "images/overview.tif"} {
		path := filepath.Join("testdata", name)
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		afterPrefix := bytes.NewReader(append([]byte("?"), content...))
		_, _ = afterPrefix.ReadByte()
		for _, r := range []io.Reader{iotest.OneByteReader(bytes.NewReader(content)), afterPrefix} {
			got, want := must(t)(datasets.Read(r, datasets.Transpose())), must(t)(datasets.Open(path, datasets.Transpose()))
			gotSum, gotWeighted := sums(got)
			wantSum, wantWeighted := sums(want)
			// A sum with a missing cell is NaN, and equals nothing.
			if !strings.HasSuffix(want.String(), got.String()) || wantSum > 0 && (gotSum != wantSum || gotWeighted != wantWeighted) {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
	}
	_, err := datasets.Read(strings.NewReader("ENVI\nsamples = 1\nlines = 2\n"))
	wantError(t, err, "ENVI header", "datasets.Open")
}

func TestEachErrorHasOneKind(t *testing.T) {
	errBroken := errors.New("the connection broke")
	read := func(content string, opts ...datasets.Option) error {
		_, err := datasets.ReadBytes([]byte(content), opts...)
		return err
	}
	failure := func(_ *nmfkit.Data, err error) error { return err }
	const table = "a,b\n1,2\n3,4\n"
	byKind := map[error][]error{
		nmfkit.ErrFormat: {read(""), read("PAR1\x15"), read(gzipped(table)[:20]), read("a,b\n1,2\n3,x\n5,6\n"), failure(datasets.Open("testdata/v4.mat"))},
		nmfkit.ErrSetting: {
			read(table, datasets.Variable("x")), read(table, datasets.RowNames("c")), read(table, datasets.SkipLines(-1)), read(table, datasets.Encoding("?")),
			failure(openFixture("v4.mat none")), failure(datasets.Open("testdata/csr.npz", datasets.Missing("0"))),
			failure(datasets.Open("testdata/matrix.rds", datasets.Missing("n/a"))),
		},
		nmfkit.ErrMemory: {read(string(npz.Header{Descr: "<f8", Shape: []int{1 << 20, 1 << 20}}.Encode()))},
		nmfkit.ErrData:   {failure(datasets.Read(nil))},
		fs.ErrNotExist:   {failure(datasets.Open("no such file"))},
		errBroken:        {failure(datasets.Read(iotest.ErrReader(errBroken)))},
	}
	for want, errs := range byKind {
		for _, err := range errs {
			for kind := range byKind {
				if errors.Is(err, kind) != errors.Is(want, kind) {
					t.Errorf("%v: errors.Is(%q) is %v", err, kind, errors.Is(err, kind))
				}
			}
		}
	}
}

func TestMissingAppliesToArrays(t *testing.T) {
	for file, want := range map[string]string{
		"matrix.rds": "[a b] [x y z] [1 NaN 3; 4 5 6]", "sparse.rds": "[a b] [x y z] [1 NaN 3; 4 5 6]",
		"csc.npz": "[] [] [1 NaN 3; 4 5 6]", "v7.mat": "[] [] [1 NaN 3; 4 5 6]",
	} {
		d := must(t)(datasets.Open(filepath.Join("testdata", file), datasets.Missing("2.0")))
		wantContent(t, d, want)
		wantInSummary(t, d, "1 cell is missing")
	}
	single := string(npz.Header{Descr: ">f4", Shape: []int{2}}.Encode()) + "\xc4\x79\xf9\x9a\x3f\x80\x00\x00"
	wantContent(t, must(t)(datasets.ReadBytes([]byte(single), datasets.Missing("-999.9"))), "[] [] [NaN; 1]")
}
