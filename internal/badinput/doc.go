// Package badinput tests that no argument makes an exported function panic,
// hang, reach past a slice, return NaN or allocate much before it refuses.
//
// It holds tests only. Each exported function and method has a known-good call
// in a script, in the file named after its package, and the tests spoil one or
// two arguments of that call at a time. A function without a script fails
// TestEveryExportedFunctionHasAScript. BASEBAND_FULL tries many more pairs.
package badinput
