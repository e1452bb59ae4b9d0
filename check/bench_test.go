package check_test

import (
	"testing"

	"turnstile/check"
)

// BenchmarkTargets checks each target of this checkout, on one core.
func BenchmarkTargets(b *testing.B) {
	targets, _ := check.Select()
	for _, target := range targets {
		b.Run(target.Name, func(b *testing.B) {
			states := 0
			for b.Loop() {
				results, err := check.Checker{Root: "..", Workers: 1}.Run(b.Context(), target.Name)
				if err != nil {
					b.Fatal(err)
				}
				states += results[0].States()
			}
			b.ReportMetric(float64(states)/float64(b.N), "states")
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}
