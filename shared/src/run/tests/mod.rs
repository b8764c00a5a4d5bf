//! Every rule of the machine, in virtual time.
