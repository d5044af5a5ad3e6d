//! Telling a folder that a service copies to the cloud.

use std::env;
use std::path::{Path, PathBuf};

/// How each service's own folder is named, or how that name begins before an account's.
const FOLDER_NAMES: [(&str, &str); 12] = [
    ("onedrive", "OneDrive"),
    ("dropbox", "Dropbox"),
    ("google drive", "Google Drive"),
    ("googledrive", "Google Drive"),
    ("my drive", "Google Drive"),
    ("iclouddrive", "iCloud"),
    ("mobile documents", "iCloud"),
    ("nextcloud", "Nextcloud"),
    ("owncloud", "ownCloud"),
    ("box sync", "Box"),
    ("synologydrive", "Synology Drive"),
    ("cloudstorage", "a cloud service"),
];
/// What a service keeps in a folder that may have any name.
const MARKERS: [(&str, &str); 4] = [
    (".dropbox.cache", "Dropbox"),
    (".stfolder", "Syncthing"),
    (".nextcloudsync.log", "Nextcloud"),
    (".owncloudsync.log", "ownCloud"),
];

/// What to tell someone who keeps a study in `folder`, if a service syncs it. It need not exist.
pub fn sync_warning(folder: &Path) -> Option<String> {
    let service = service(&resolve(folder), &declared_roots())?;
    Some(format!(
        "{} is in a folder that {service} syncs. That copies a study's files one by one while they \
         change, which can damage it. Keep the study on a local disk, and put only backups there",
        folder.display()
    ))
}

fn service(folder: &Path, roots: &[(PathBuf, &'static str)]) -> Option<&'static str> {
    folder.ancestors().find_map(|ancestor| {
        let name = ancestor.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let has_name = |known| {
            let account = name.strip_prefix(known);
            account.is_some_and(|rest| {
                rest.is_empty() || rest.starts_with(" - ") || rest.starts_with(" (")
            }) || account.is_some_and(|rest| rest.starts_with('-') && in_cloud_storage(ancestor))
        };
        let named = FOLDER_NAMES.into_iter().find(|(known, _)| has_name(*known));
        let marked = || MARKERS.into_iter().find(|(marker, _)| ancestor.join(marker).exists());
        let declared = || roots.iter().find(|(root, _)| root == ancestor).map(|root| root.1);
        named.or_else(marked).map(|(_, service)| service).or_else(declared)
    })
}

/// macOS names them `CloudStorage/OneDrive-Personal`.
fn in_cloud_storage(folder: &Path) -> bool {
    folder.parent().is_some_and(|parent| parent.ends_with("CloudStorage"))
}

/// The folders that this account's settings give to a service.
fn declared_roots() -> Vec<(PathBuf, &'static str)> {
    let variables = ["OneDrive", "OneDriveConsumer", "OneDriveCommercial"].map(env::var_os);
    let one_drive = variables.into_iter().flatten().filter(|root| !root.is_empty());
    let home = env::home_dir().unwrap_or_default();
    let icloud_drive = home.join("Library/Mobile Documents/com~apple~CloudDocs");
    let icloud =
        ["Desktop", "Documents"].into_iter().filter(|name| icloud_drive.join(name).exists());
    (one_drive.map(|root| (resolve(Path::new(&root)), "OneDrive")))
        .chain(icloud.map(|name| (resolve(&home.join(name)), "iCloud")))
        .collect()
}

/// The nearest folder that exists, with its links followed.
fn resolve(folder: &Path) -> PathBuf {
    let absolute = std::path::absolute(folder).unwrap_or_default();
    let real = |ancestor: &Path| {
        Some(ancestor.canonicalize().ok()?.join(absolute.strip_prefix(ancestor).ok()?))
    };
    absolute.ancestors().find_map(real).unwrap_or_else(|| absolute.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_synced_folder_is_known_by_its_name_or_a_setting() {
        let roots = [("/users/a/Cloud".into(), "OneDrive")];
        for (folder, expected) in [
            ("/users/a/OneDrive - The University/Documents/Earwitness", Some("OneDrive")),
            ("/users/a/Library/CloudStorage/GoogleDrive-a@example.org/x", Some("Google Drive")),
            ("/users/a/Dropbox (Lab)/study", Some("Dropbox")),
            ("/users/a/Cloud/study", Some("OneDrive")),
            ("/users/a/Cloudy/study", None),
            ("/users/a/dropbox-codec-test", None),
            ("/users/a/Documents/Earwitness", None),
        ] {
            assert_eq!(service(Path::new(folder), &roots), expected, "{folder}");
        }
    }

    #[test]
    fn a_marker_above_a_folder_that_is_yet_to_be_made_is_found() {
        let root = tempfile::tempdir().unwrap();
        let study = root.path().join("studies/new");
        assert_eq!(sync_warning(&study), None);

        std::fs::create_dir(root.path().join(".stfolder")).unwrap();
        assert!(sync_warning(&study).unwrap().contains("Syncthing"));
    }
}
