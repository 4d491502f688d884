//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func vectorPaths() (found []path) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		found = append(found, avx512.path("avx512"))
	}
	return append(found, avx2.path("avx2"))
}

var avx512 = &x86{
	tiles: tiles{
		lanes: 8, mulVectors: 4,
		mulWide: []mulTile{mul1AVX512, mul2AVX512, mul3AVX512, mul4AVX512, mul5AVX512, mul6AVX512},
		mulTail: []mulTile{mul1TailAVX512, mul2TailAVX512, mul3TailAVX512, mul4TailAVX512, mul5TailAVX512, mul6TailAVX512},
		dotFour: []dotTile{dot1x4AVX512, dot2x4AVX512, dot3x4AVX512, dot4x4AVX512, dot5x4AVX512, dot6x4AVX512},
		dotOne:  []dotTile{dot1x1AVX512, dot2x1AVX512, dot3x1AVX512, dot4x1AVX512, dot5x1AVX512, dot6x1AVX512},
		sweeps: []sweepTile{
			sweepAVX512, sweep1TailAVX512, sweep2TailAVX512, sweep3TailAVX512, sweep4TailAVX512,
			sweep5TailAVX512, sweep6TailAVX512, sweep7TailAVX512, sweep8TailAVX512,
		},
	},
	sweepsEach:  []sweepEachTile{sweepEachAVX512, sweepEach1TailAVX512, sweepEach2TailAVX512, sweepEach3TailAVX512, sweepEach4TailAVX512},
	extrapolate: extrapolateAVX512, ratio: ratioAVX512, ratioSums: ratioSumsAVX512, squaredDistance: squaredDistanceAVX512,
	moments: momentsAVX512, multiply: multiplyAVX512, spin: spinAVX512,
	gathers:  sparseProducts{gather0AVX512, gather1AVX512, gather2AVX512, gather3AVX512, gather4AVX512},
	scatters: sparseProducts{scatter0AVX512, scatter1AVX512, scatter2AVX512, scatter3AVX512, scatter4AVX512},
	sample:   sampleAVX512,
}

var avx2 = &x86{
	tiles: tiles{
		lanes: 4, mulVectors: 3,
		mulWide: []mulTile{mul1AVX2, mul2AVX2, mul3AVX2, mul4AVX2},
		mulTail: []mulTile{mul1TailAVX2, mul2TailAVX2, mul3TailAVX2, mul4TailAVX2},
		dotFour: []dotTile{dot1x4AVX2, dot2x4AVX2, dot3x4AVX2},
		dotOne:  []dotTile{dot1x1AVX2, dot2x1AVX2, dot3x1AVX2},
		sweeps: []sweepTile{
			sweepAVX2, sweep1TailAVX2, sweep2TailAVX2, sweep3TailAVX2, sweep4TailAVX2,
			sweep5TailAVX2, sweep6TailAVX2, sweep7TailAVX2, sweep8TailAVX2,
		},
	},
	sweepsEach:  []sweepEachTile{sweepEachAVX2, sweepEach1TailAVX2, sweepEach2TailAVX2, sweepEach3TailAVX2, sweepEach4TailAVX2},
	extrapolate: extrapolateAVX2, ratio: ratioAVX2, ratioSums: ratioSumsAVX2, squaredDistance: squaredDistanceAVX2,
	moments: momentsAVX2, multiply: multiplyAVX2, spin: spinAVX2,
	gathers:  sparseProducts{gather0AVX2, gather1AVX2, gather2AVX2, gather3AVX2, gather4AVX2},
	scatters: sparseProducts{scatter0AVX2, scatter1AVX2, scatter2AVX2, scatter3AVX2, scatter4AVX2},
	sample:   sampleAVX2,
}
