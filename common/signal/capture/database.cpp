#include "common/signal/capture/database.h"

#include <sqlite3.h>

#include <cmath>
#include <set>

#include "common/base/errors.h"

namespace scanline {
namespace {

constexpr int kBusyMilliseconds = 1000;  // A decoder may still be writing.

void check(sqlite3* database, int result) {
  if (result != SQLITE_OK) throw DataError(sqlite3_errmsg(database));
}

}  // namespace

void Statement::Finalise::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Statement::Statement(std::shared_ptr<sqlite3> database, const std::string& sql)
    : database_(std::move(database)) {
  sqlite3_stmt* statement = nullptr;
  check(database_.get(), sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &statement, nullptr));
  statement_.reset(statement);
}

Statement& Statement::bind(std::initializer_list<std::optional<double>> values) {
  if (!statement_) return *this;
  sqlite3_reset(statement_.get());
  sqlite3_clear_bindings(statement_.get());
  int index = 0;
  for (const std::optional<double>& value : values) {
    ++index;
    if (value) sqlite3_bind_double(statement_.get(), index, *value);
  }
  return *this;
}

bool Statement::next_row() {
  if (!statement_) return false;
  const int result = sqlite3_step(statement_.get());
  if (result == SQLITE_ROW) return true;
  if (result != SQLITE_DONE) check(database_.get(), result);
  return false;
}

std::optional<double> Statement::number(int column) const {
  const int type = sqlite3_column_type(statement_.get(), column);
  if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) return std::nullopt;
  const double value = sqlite3_column_double(statement_.get(), column);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::string Statement::text(int column) const {
  const unsigned char* text = sqlite3_column_text(statement_.get(), column);
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

Database::Database(const std::string& path, Access access) {
  // A bare name such as "file:x" or ":memory:" would mean something else to SQLite.
  const std::string name = path.starts_with('/') ? path : "./" + path;
  const int flags =
      access == Access::kRead ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* database = nullptr;
  const int result = sqlite3_open_v2(name.c_str(), &database, flags | SQLITE_OPEN_NOMUTEX, nullptr);
  database_.reset(database, sqlite3_close);
  check(database, result);
  sqlite3_busy_timeout(database, kBusyMilliseconds);
  // A view in someone else's file could run for ever.
  sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
}

void Database::execute(const std::string& sql) {
  check(database_.get(), sqlite3_exec(database_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

Statement Database::select(const std::string& table, const std::vector<std::string>& columns,
                           const std::string& rest) const {
  std::set<std::string> present;
  for (Statement info = prepare("PRAGMA table_info(" + table + ")"); info.next_row();) {
    present.insert(info.text(1));
  }
  if (present.empty()) return {};
  std::string list;
  for (const std::string& column : columns) {
    list += list.empty() ? "" : ", ";
    list += present.contains(column) ? column : "NULL";
  }
  return prepare("SELECT " + list + " FROM " + table + " " + rest);
}

void Database::roll_back() noexcept {
  sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace scanline
