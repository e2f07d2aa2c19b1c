// A thin owner of SQLite's handles. Failures throw DataError with SQLite's reason.
#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace scanline {

class Statement {
 public:
  Statement() = default;  // Has no rows.
  Statement(std::shared_ptr<sqlite3> database, const std::string& sql);

  // Starts again with these parameters. No value is NULL.
  Statement& bind(std::initializer_list<std::optional<double>> values);
  bool next_row();

  std::optional<double> number(int column) const;  // Only if it is finite.
  std::string text(int column) const;

 private:
  struct Finalise {
    void operator()(sqlite3_stmt* statement) const;
  };
  std::shared_ptr<sqlite3> database_;  // A statement may outlive its Database.
  std::unique_ptr<sqlite3_stmt, Finalise> statement_;
};

class Database {
 public:
  enum class Access { kRead, kCreate };

  Database(const std::string& path, Access access);

  void execute(const std::string& sql);
  Statement prepare(const std::string& sql) const { return {database_, sql}; }
  // Schemas change: a missing table has no rows, and a missing column is NULL. `rest` follows the
  // table's name. All of these go into SQL as they are, so none may come from outside.
  Statement select(const std::string& table, const std::vector<std::string>& columns,
                   const std::string& rest = "") const;
  void roll_back() noexcept;

 private:
  std::shared_ptr<sqlite3> database_;
};

}  // namespace scanline
