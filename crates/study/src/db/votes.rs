//! How many listeners have judged each item or pair, or are about to.

use std::collections::HashMap;

use rusqlite::Connection;

use super::rows;
use crate::method::Task;
use crate::{Checks, ItemId, Result};

/// The votes of listeners who are simulated, excluded or failing their checks do not count, nor
/// does the rest of the plan of one who has lost their link or abandoned their place.
pub(crate) fn count(connection: &Connection, checks: &Checks) -> Result<HashMap<Task, u32>> {
    let sql = "
        WITH failing AS (SELECT listener_id FROM check_results GROUP BY listener_id
                         HAVING 100 * sum(NOT passed) > ? * count(*)),
        gone AS (
            SELECT listener_id FROM links LEFT JOIN open_links ON open_links.id = open_link_id
            GROUP BY listener_id
            HAVING min(links.withdrawn OR displaced OR coalesce(
                1440 * (julianday('now') - julianday(seen_at))
                    > abandon_minutes + (SELECT rest_seconds FROM study) / 60.0, 0))),
        votes AS (
            SELECT listener_id, min(item_id) AS first, max(item_id) AS last
            FROM trials JOIN listeners ON listeners.id = listener_id
            JOIN trial_stimuli ON trial_id = trials.id AND item_id IS NOT NULL
            WHERE NOT practice AND NOT simulated AND exclusion_reason IS NULL
                AND trials.id NOT IN (SELECT trial_id FROM checks)
                AND listener_id NOT IN failing
                AND (listener_id NOT IN gone OR trials.id IN (SELECT trial_id FROM answers))
            GROUP BY trials.id)
        SELECT first, last, count(DISTINCT listener_id) FROM votes GROUP BY first, last";
    let counted = rows(connection, sql, [checks.tolerated_percent], |row| {
        let (item, last): (ItemId, ItemId) = (row.get(0)?, row.get(1)?);
        Ok((Task { item, against: (last != item).then_some(last) }, row.get(2)?))
    })?;
    Ok(counted.into_iter().collect())
}
