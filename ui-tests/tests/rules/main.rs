//! Every typing rule, with a program that runs and a near twin that is refused.

#![forbid(unsafe_code)]
