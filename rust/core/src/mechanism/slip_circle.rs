//! The optimised slip circle (Raymond 1967; Reddy & Srinivasan 1967).
