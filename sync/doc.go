// Package sync holds the kernel's synchronization primitives, one to a file.
//
// Each file stands alone: nothing else touches its unexported names, so it can be replaced
// whole. A lock's zero value is unlocked; a semaphore gets its value from Init. This code runs
// in ring 0, where there is no heap. Package variables start afresh with every program.
package sync

// MaxThreads is the n of the n-thread algorithms. Where Lock and Unlock take me, it is the
// caller's own index, 0 <= me < MaxThreads.
const MaxThreads = 8
