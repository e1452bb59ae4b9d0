// It counts past 1.
//
// Replaces: sync/binary.go
// Verdict: did not wait

package sync

type BinarySemaphore struct{ Semaphore }
