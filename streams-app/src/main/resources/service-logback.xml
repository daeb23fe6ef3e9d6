<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <appender name="screen" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <filter class="ch.qos.logback.classic.filter.ThresholdFilter">
      <level>INFO</level>
    </filter>
    <encoder>
      <pattern>%d{HH:mm:ss} %level %msg%n%nopex</pattern>
    </encoder>
  </appender>
  <appender name="file" class="ch.qos.logback.core.rolling.RollingFileAppender">
    <file>${streamwise.logs}/streamwise.log</file>
    <rollingPolicy class="ch.qos.logback.core.rolling.FixedWindowRollingPolicy">
      <fileNamePattern>${streamwise.logs}/streamwise.%i.log</fileNamePattern>
      <maxIndex>3</maxIndex>
    </rollingPolicy>
    <triggeringPolicy class="ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy">
      <maxFileSize>20MB</maxFileSize>
    </triggeringPolicy>
    <encoder>
      <pattern>%d %level [%thread] %logger{30} %msg%n</pattern>
    </encoder>
  </appender>
  <logger name="io.streamwise" level="INFO">
    <appender-ref ref="screen"/>
  </logger>
  <!-- These print properties that they do not know, and so cannot tell from secrets. -->
  <logger name="org.apache.kafka.common.config.AbstractConfig" level="WARN"/>
  <root level="${streamwise.log.level:-WARN}">
    <appender-ref ref="file"/>
  </root>
</configuration>
