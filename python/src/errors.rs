//! The exception for each error: the fitting `OSError` where the system is the cause, and
//! `ValueError` where the input is. The text is the command line's.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub trait Fault: Display {
    /// `None` if the input is the cause.
    fn system_cause(&self) -> Option<ErrorKind> {
        None
    }
}

pub fn raise(fault: impl Fault) -> PyErr {
    match fault.system_cause() {
        Some(kind) => io::Error::new(kind, fault.to_string()).into(),
        None => PyValueError::new_err(fault.to_string()),
    }
}

impl Fault for String {}
impl Fault for serde_json::Error {}
impl Fault for progress::Cancelled {}

impl Fault for audio::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        match self {
            Self::Unreadable { cause, .. } | Self::Unwritable { cause, .. } => Some(cause.kind()),
            Self::NeedsFfmpeg { .. } | Self::FfmpegFailed { .. } => Some(ErrorKind::Other),
            _ => None,
        }
    }
}

impl Fault for scoring::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        if let Self::File(fault) = self { fault.system_cause() } else { None }
    }
}

impl Fault for study::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        match self {
            Self::Io { cause, .. } => Some(cause.kind()),
            Self::Audio(fault) => fault.system_cause(),
            Self::NotAStudy(_) | Self::StimulusMissing(_) => Some(ErrorKind::NotFound),
            Self::AlreadyAStudy(_) | Self::FolderNotEmpty(_) => Some(ErrorKind::AlreadyExists),
            Self::ReadOnly(_) => Some(ErrorKind::PermissionDenied),
            Self::Refused(_) | Self::NewerFormat { .. } => None,
            _ => Some(ErrorKind::Other),
        }
    }
}

impl Fault for material::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        match self {
            Self::Unreadable { cause, .. } => Some(cause.kind()),
            Self::NoSuchFile(_) => Some(ErrorKind::NotFound),
            Self::Several(faults) => faults.first()?.system_cause(),
            Self::Audio(fault) => fault.system_cause(),
            Self::Study(fault) => fault.system_cause(),
            _ => None,
        }
    }
}

impl Fault for analysis::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        if let Self::Study(fault) = self { fault.system_cause() } else { None }
    }
}

impl Fault for exchange::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        match self {
            Self::Study(fault) => fault.system_cause(),
            Self::Material(fault) => fault.system_cause(),
            Self::Report(fault) => fault.system_cause(),
            Self::Audio(fault) => fault.system_cause(),
            _ => None,
        }
    }
}

impl Fault for modelling::Error {
    fn system_cause(&self) -> Option<ErrorKind> {
        match self {
            Self::Study(fault) => fault.system_cause(),
            Self::Report(fault) => fault.system_cause(),
            _ => None,
        }
    }
}

impl Fault for training::ModelError {
    fn system_cause(&self) -> Option<ErrorKind> {
        if let Self::Read { cause, .. } = self { Some(cause.kind()) } else { None }
    }
}
