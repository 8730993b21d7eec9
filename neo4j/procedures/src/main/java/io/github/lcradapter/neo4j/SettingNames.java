package io.github.lcradapter.neo4j;

import java.util.List;
import java.util.Map;
import org.neo4j.configuration.SettingMigrator;
import org.neo4j.logging.InternalLog;

/**
 * Lets neo4j.conf say {@code lcr.x}. Neo4j accepts declarations only within its own namespaces, so
 * the setting is declared as {@code dbms.lcr.x}.
 */
public final class SettingNames implements SettingMigrator {
  static final String NAMESPACE = "dbms.";

  @Override
  public void migrate(Map<String, String> values, Map<String, String> defaults, InternalLog log) {
    for (String name : List.copyOf(values.keySet())) {
      if (name.startsWith("lcr.") && values.put(NAMESPACE + name, values.remove(name)) != null) {
        throw new IllegalArgumentException(
            name + " and " + NAMESPACE + name + " are one setting: give only one");
      }
    }
  }
}
