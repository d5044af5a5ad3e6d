//! The study folder, its database, and the rules of a listening test.
