<?xml version="1.0"?>
<ruleset name="nosolicit">
  <description>For clients/lint: PSR-12, with strict types.</description>
  <file>roundcube</file>
  <file>../tests/clients/scripts</file>
  <arg name="extensions" value="php,inc/php"/>
  <rule ref="PSR12"/>
  <rule ref="Generic.PHP.Syntax"/>
  <rule ref="Generic.PHP.RequireStrictTypes">
    <exclude-pattern>*/localization/*</exclude-pattern>
  </rule>

  <!-- Roundcube wants a global class that has the plugin's name, in a file that loads the rest. -->
  <rule ref="PSR1.Classes.ClassDeclaration.MissingNamespace">
    <exclude-pattern>*/nosolicit.php</exclude-pattern>
  </rule>
  <rule ref="PSR1.Files.SideEffects">
    <exclude-pattern>*/nosolicit.php</exclude-pattern>
  </rule>
  <rule ref="Squiz.Classes.ValidClassName">
    <exclude-pattern>*/nosolicit.php</exclude-pattern>
  </rule>
</ruleset>
