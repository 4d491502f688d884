package datasets_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

var generators = map[string]func(datasets.Synthetic) (*nmfkit.Data, error){
	"dense": datasets.DenseMixture, "sparse": datasets.SparseMixture, "separable": datasets.SeparableMixture,
	"half-normal": datasets.HalfNormal, "clusters": datasets.UniformClusters,
}

func TestGeneratorsObeyTheirDescription(t *testing.T) {
	for name, generate := range generators {
		t.Run(name, func(t *testing.T) {
			s := datasets.Synthetic{Samples: 120, Features: 30, Rank: 6, Seed: 3}
			clean := must(t)(generate(s))
			if !mat.Equal(clean, product(clean)) || matrixRank(clean) != 6 || len(clean.Info().Truth.Names) != 6 {
				t.Error("without noise, X is not a product of rank 6")
			}
			s.Noise = datasets.SNR(20)
			noisy := must(t)(generate(s))
			wantShape(t, noisy, 120, 30)
			wantNear(t, "the noise", distance(noisy, clean), 0.1, 0.1) // Clipping removes a little.
			if mat.Min(noisy) < 0 || !mat.Equal(product(noisy), clean) || !mat.Equal(noisy, must(t)(generate(s))) {
				t.Error("X is negative, or the seed does not fix the draw")
			}
			s.Seed++
			if mat.Equal(noisy, must(t)(generate(s))) {
				t.Error("another seed gives the same data")
			}
		})
	}
}

func TestGeneratorsRefuseNonsense(t *testing.T) {
	for _, generate := range generators {
		for _, s := range []datasets.Synthetic{
			{Samples: -1}, {Features: -1}, {Rank: -1}, {Samples: 3, Rank: 4}, {Noise: -1}, {Noise: math.NaN()},
			{Samples: math.MaxInt, Features: math.MaxInt}, {Rank: math.MaxInt},
		} {
			_, err := generate(s)
			wantError(t, err, "datasets:")
		}
	}
}

func TestClusterSizes(t *testing.T) {
	got := classSizes(must(t)(datasets.UniformClusters(datasets.Synthetic{Features: 2})))
	if want := []int{500, 450, 400, 350, 300, 250, 200, 150, 100, 50}; !slices.Equal(got, want) {
		t.Errorf("the sizes are %v, want %v", got, want)
	}
	for rank := 1; rank <= 25; rank++ {
		for samples := rank; samples < 3*rank; samples++ {
			sizes := classSizes(must(t)(datasets.UniformClusters(datasets.Synthetic{Samples: samples, Features: 1, Rank: rank})))
			if slices.Min(sizes) == 0 {
				t.Fatalf("%d samples leave a cluster empty: %v", samples, sizes)
			}
		}
	}
}

func TestMineralClusters(t *testing.T) {
	testenv.NeedData(t)
	wantShape(t, must(t)(datasets.MineralClusters(datasets.Synthetic{})), 2000, 224)
	_, err := datasets.MineralClusters(datasets.Synthetic{Features: 10})
	wantError(t, err, "Features")
}

func TestZMatrix(t *testing.T) {
	d := must(t)(datasets.ZMatrix(1))
	wantShape(t, d, 500, 4)
	truth := d.Info().Truth
	wantNear(t, "the sum of the shares", mat.Sum(truth.W), 500, 1e-12)
	wantNear(t, "the noise", distance(product(d), d)*mat.Norm(d, 2)/math.Sqrt(2000), 0.01, 0.1)
	if matrixRank(truth.H) != 3 || mat.Max(truth.W) > 0.8 {
		t.Errorf("rank %d, largest share %v", matrixRank(truth.H), mat.Max(truth.W))
	}
}
