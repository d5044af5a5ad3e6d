//! PEAQ (based on ITU-R BS.1387), the Fuzzy Quality Index and the 2f-model.
